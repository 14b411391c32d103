"""Selection of the best: its boundary, its guarantee and its refusals."""

import itertools

import numpy as np
import pytest
from scipy import stats

from simcore.output import replicate, select_best
from simcore.rng import LCG, MRG32k3a
from support import ALPHA


def scripted(*values):
    outputs = itertools.cycle(values)
    return lambda rng: next(outputs) + 0 * rng.random()


def uniform_cost(rng):
    return rng.random(1)[0]


@pytest.mark.parametrize(("rivals", "runs"), [(1, 17), (2, 38)])
def test_the_boundary_worked_by_hand(rivals, runs):
    # The pilot 1, 2, 3 has variance 1. At 95%, eta is (10 * rivals - 1) / 2, so with
    # indifference 0.4 the allowance is 22.5 or 47.5, less 0.2 a run. The gap after n
    # runs is n + 3, which first exceeds it at n = 17, or 38 for two rivals.
    designs = [scripted(0)] + [scripted(1, 2, 3, *[1] * 99) for _ in range(rivals)]
    chosen = select_best(designs, indifference=0.4, pilot=3)
    assert chosen.best == 0
    assert set(chosen.runs.values()) == {runs}


@pytest.mark.parametrize("shared", [0, 3])
def test_the_promise_holds_in_the_least_favourable_case(shared):
    """Every rival trails by just the indifference, with or without common noise."""

    def design(i):
        def model(rng):
            z = rng.standard_normal(4)
            return (i != 1) * 0.7 + shared * z[3] + (1 + i / 4) * z[i]

        return model

    designs, rng = [design(i) for i in range(3)], np.random.default_rng(1)
    options = {"indifference": 0.7, "level": 0.9, "pilot": 5, "rng": rng}
    right = sum(select_best(designs, **options).best == 1 for _ in range(200))
    assert stats.binomtest(right, 200, 0.9, alternative="less").pvalue > ALPHA


@pytest.mark.parametrize("source", [lambda: 1, MRG32k3a])
def test_every_design_gets_the_streams_of_replicate(source):
    seen = [], []

    def design(i):
        def model(rng):
            seen[i].append(uniform_cost(rng))
            return i * (1 + seen[i][-1])

        return model

    select_best([design(0), design(1)], indifference=1, rng=source())
    assert seen[0] == seen[1] == replicate(uniform_cost, 20, rng=source()).tolist()


def test_a_hopeless_design_is_dropped_after_the_pilot():
    designs = {
        "awful": lambda rng: rng.normal(-50),
        "good": lambda rng: rng.normal(size=3)[1],
        "fair": lambda rng: rng.normal(size=3)[2] - 0.3,
    }
    chosen = select_best(designs, indifference=0.1, maximize=True, rng=1)
    assert (chosen.best, chosen.runs["awful"], chosen.warnings) == ("good", 20, ())
    assert chosen.runs["good"] == chosen.runs["fair"] > 20
    assert repr(chosen).startswith("Best of 3: good  [95%, indifference 0.1, ")


def test_a_toy_generator_is_shared():
    designs = [lambda rng: 1 + uniform_cost(rng), uniform_cost]
    assert select_best(designs, indifference=0.5, rng=LCG(5, 3, 16, seed=9)).best == 1


def test_identical_designs_are_watched_to_the_limit_for_a_rare_difference():
    chosen = select_best(
        [uniform_cost, uniform_cost], indifference=1e-9, max_n=300, rng=1
    )
    assert chosen.runs == {0: 300, 1: 300}


def test_the_cap_returns_the_leader_with_a_warning():
    designs = [scripted(2, -1), scripted(0)]
    chosen = select_best(designs, indifference=1e-6, max_n=50)
    assert (chosen.best, chosen.runs) == (1, {0: 50, 1: 50})
    assert "max_n=50" in repr(chosen)


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"designs": [uniform_cost]}, ValueError, "at least 2"),
        ({"designs": uniform_cost}, TypeError, "dict or list"),
        ({"designs": {"a": uniform_cost, "b": 3}}, TypeError, r"designs\['b'\]"),
        ({"designs": [uniform_cost, scripted(1, np.nan)]}, ValueError, "replication 1"),
        ({"designs": [uniform_cost, lambda rng: (1, 2)]}, ValueError, "one finite"),
        ({"designs": [uniform_cost, lambda rng: 1 / 0]}, RuntimeError, r"designs\[1\]"),
        ({"indifference": 0}, ValueError, "indifference"),
        ({"level": 95}, ValueError, "0.95"),
        ({"level": 0.5}, ValueError, "blind guess"),
        ({"pilot": 1}, ValueError, "pilot"),
        ({"max_n": 5}, ValueError, "max_n"),
    ],
)
def test_bad_input(change, error, message):
    with pytest.raises(error, match=message):
        select_best(**{"designs": [uniform_cost] * 2, "indifference": 1} | change)
