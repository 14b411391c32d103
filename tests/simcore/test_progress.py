"""Work that lasts shows a progress bar, and quick work never makes one."""

from functools import partial

import numpy as np
import pytest
from scipy import stats

from simcore import inputs, montecarlo, optimize, output, queues

DATA = np.random.default_rng(1).gamma(2, size=200)


def cost(x, rng):
    return (x - 2) ** 2 + rng.normal()


JOBS = {
    "bootstrap": partial(output.bootstrap_ci, DATA, np.mean, resamples=999),
    "permutation": partial(
        output.permutation_test, DATA, DATA, lambda x, y: x[0], n=400
    ),
    "coverage": partial(output.coverage, lambda rng: (0, rng.random()), 0.5, runs=9),
    "sequential": partial(output.sample_until, stats.norm(), abs_tol=0.1),
    "fits": partial(inputs.rank_fits, DATA, "gamma", resamples=39),
    "integral": partial(montecarlo.integrate, np.exp, 0, 1, n=10**6),
    "search": partial(optimize.minimize, cost, 1, (0, 4), step_size=0.5, steps=20),
    "events": partial(queues.simulate_queue, stats.expon(), 0.5, customers=2000),
}


@pytest.mark.parametrize("name", JOBS)
def test_a_bar_shows_only_once_the_work_has_lasted(name, monkeypatch):
    bars = []

    def bar(items, **settings):
        bars.append(settings)
        return items

    monkeypatch.setattr("simcore._display.tqdm", bar)
    monkeypatch.setattr("simcore._display._QUIET_SECONDS", np.inf)
    quietly = repr(JOBS[name](rng=1))
    assert not bars
    monkeypatch.setattr("simcore._display._QUIET_SECONDS", -1)
    assert repr(JOBS[name](rng=1)) == quietly
    assert bars
