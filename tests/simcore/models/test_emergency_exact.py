"""The emergency department, reduced to cases that have exact answers."""

from functools import partial

import numpy as np
from scipy import linalg, stats

from simcore.models import Stage, simulate_emergency
from simcore.rng import split
from simcore.sampling import exponential, uniform
from support import ALPHA, assert_mean


def runs(n, rates, stages, **options):
    return [simulate_emergency(rates, stages, **options, rng=r) for r in split(1, n)]


def markov(rate, staff, **options):
    return Stage(service=partial(exponential, rate), staff=staff, **options)


def test_one_stage_is_an_mmc_queue():
    # With load 2 on 3 servers, Erlang C is 4/9, and the wait is that over 30 - 20.
    found = runs(40, 20, {"a": markov(10, 3)}, days=4, warmup_days=1)
    assert_mean([run.mean_wait["a"][0] for run in found], 2 / 45)
    assert_mean([run.mean_in_system for run in found], 2 + 20 * 2 / 45)
    assert_mean([run.mean_busy["a"] for run in found], 2)
    assert_mean([run.patients for run in found], 4 * 24 * 20)


def test_one_server_gives_cobhams_waits():
    service = {0: 0.06, 1: partial(uniform, 0, 0.08), 2: partial(exponential, 40)}
    rates = np.array([3, 6, 9])
    means, squares = np.array([[0.06, 0.04, 0.025], [0.0036, 0.0064 / 3, 2 / 1600]])
    spare = 1 - np.cumsum([0, *rates * means])
    exact = rates @ squares / 2 / (spare[:-1] * spare[1:])
    stages = {"a": Stage(service=service, staff=1)}
    found = runs(40, 18, stages, classes=rates, days=4, warmup_days=1)
    for k in range(3):
        assert_mean([run.mean_wait["a"][k] for run in found], exact[k])


def test_stages_in_series_are_a_jackson_network():
    stages = {"a": markov(40, 1), "b": markov(16, 1, share=0.4), "c": markov(10, 3)}
    found = runs(40, 20, stages, days=3, warmup_days=1)
    response = 1 / (40 - 20) + 0.4 / (16 - 8) + (2 / 45 + 1 / 10)
    assert_mean([run.mean_response for run in found], response)
    assert_mean([run.mean_in_system for run in found], 20 * response)
    assert_mean([run.mean_wait["b"][0] for run in found], 0.5 / (16 - 8))


def present(found, hour):
    records = [run.records for run in found]
    return np.array(
        [np.sum((r.arrival <= hour) & (hour < r.departure)) for r in records]
    )


def test_unlimited_staff_give_a_poisson_number_present_that_lags_the_rate():
    stages = {"a": Stage(service=partial(uniform, 0, 4), staff=1000)}
    found = runs(400, [1, 6, 0], stages, days=1, records=True)
    # P(S > s) = 1 - s / 4 has area 1.5 over [0, 2], and 0.5 over [2, 4].
    for hour, mean in {2: 1.5, 8: 2, 10: 6 * 1.5 + 0.5, 16: 12, 18: 6 * 0.5}.items():
        counts = present(found, hour)
        assert_mean(counts, mean)
        assert_mean((counts - mean) ** 2, mean)
    assert not present(found, 20).any()


def test_a_stage_that_opens_at_noon_makes_people_wait_three_hours():
    found = runs(40, 10, {"a": Stage(service=0.5, staff=[0, 1000])}, days=2)
    assert_mean([run.mean_wait["a"][0] for run in found], 3)


def test_changing_staff_follows_the_forward_equations():
    rates, roster, most = [2, 3, 1, 2, 1, 1], [4, 1, 0, 3, 1, 2], 60
    states = [(n, busy) for n in range(most) for busy in range(min(n, 4) + 1)]
    index = {state: i for i, state in enumerate(states)}

    def settled(n, busy, staff):
        return index[n, max(busy, min(n, staff))]

    found = runs(600, rates, {"a": markov(0.8, roster)}, days=1, records=True)
    law = np.eye(len(states))[0]
    for j, (rate, staff) in enumerate(zip(rates, roster, strict=True)):
        shift, flows = np.zeros((2, len(states), len(states)))
        for (n, busy), i in index.items():
            shift[i, settled(n, busy, staff)] = 1
            if n + 1 < most:
                flows[i, settled(n + 1, busy, staff)] = rate
            if busy:
                flows[i, settled(n - 1, busy - 1, staff)] = 0.8 * busy
        law = law @ shift @ linalg.expm(4 * (flows - np.diag(flows.sum(axis=1))))
        assert_mean(present(found, 4 * (j + 1)), law @ [n for n, _ in states])


def test_the_stages_draw_independently():
    stages = {"a": markov(1, 99), "b": markov(1, 99)}
    (run,) = runs(1, 10, stages, records=True)
    total = run.records.service["a"] + run.records.service["b"]
    assert stats.kstest(total, stats.gamma(2).cdf).pvalue > ALPHA
