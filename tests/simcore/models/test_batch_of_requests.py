from functools import partial

import pytest

from simcore.models import simulate_batch
from simcore.output import replicate
from simcore.rng import LCG
from simcore.sampling import exponential
from support import assert_mean


def test_a_batch_worked_by_hand():
    run = simulate_batch(4, [4, 1, 1, 3], servers=2)  # they end at 4, 1, 2 and 5
    assert (run.duration, run.mean_response) == (5, 3)
    assert run.utilization == pytest.approx(0.9)
    assert simulate_batch(2, 3, servers=8).utilization == 0.25


def test_exponential_requests_end_at_the_rate_of_the_busy_servers():
    def duration(rng):
        return simulate_batch(8, partial(exponential, 2), servers=3, rng=rng).duration

    exact = sum(1 / (2 * min(left, 3)) for left in range(1, 9))
    assert_mean(replicate(duration, 1500, rng=1), exact)


def test_a_toy_generator_and_bad_input():
    toy = LCG(5, 3, 16, seed=9)  # its first uniform is 0
    assert simulate_batch(1, partial(exponential, 1), rng=toy).duration == 0
    with pytest.raises(ValueError, match="requests must be at least 1"):
        simulate_batch(0, 1)
    with pytest.raises(ValueError, match="service is a trace of 2"):
        simulate_batch(3, [1, 2])
