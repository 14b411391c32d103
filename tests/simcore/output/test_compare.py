"""Named outputs, and several designs on common streams."""

from collections import namedtuple

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from simcore.notebook import estimate_table, plot_estimates
from simcore.output import compare, factorial_effects, replicate
from simcore.rng import MRG32k3a
from support import ALPHA, skewed_ends

Day = namedtuple("Day", "wait mean")


def test_a_dict_keeps_its_names_in_any_order_and_shape():
    def model(rng):
        u = rng.random()
        result = {"u": u, "both": [u, 1]}
        return result if u < 0.5 else dict(reversed(result.items()))

    runs, plain = replicate(model, 9, rng=1), replicate(lambda r: r.random(), 9, rng=1)
    assert runs["u"].tolist() == runs["both"][:, 0].tolist() == plain.tolist()
    with pytest.raises(ValueError, match="the same names"):
        replicate(lambda rng: {rng.random(): 1}, 2)


def test_a_named_tuple_gives_the_array_that_a_tuple_does_with_names():
    runs = replicate(lambda rng: Day(*rng.random(2)), 5, rng=1)
    plain = replicate(lambda rng: rng.random(2), 5, rng=1)
    assert runs.names == ("wait", "mean")
    assert runs.wait.tolist() == runs["wait"].tolist() == plain[:, 0].tolist()
    assert runs["mean"].tolist() == plain[:, 1].tolist()
    for use in (repr, np.sum, np.sqrt, lambda x: [*x.T], lambda x: x.mean(axis=0)):
        assert repr(use(runs)) == repr(use(plain))
    assert pd.DataFrame(runs).equals(pd.DataFrame(plain))


def shifted(design, rng):
    u = rng.random(2)
    return {"cost": design + u[0], "time": design * u[1]}


@pytest.mark.parametrize("source", [lambda: 1, MRG32k3a])
def test_each_design_gets_the_streams_of_replicate_on_any_workers(source):
    found = compare(
        lambda k, rng: {"time": k * rng.random(2)[1]},
        [1, 2, 4],
        6,
        rng=source(),
        workers=2,
    )
    alone = replicate(lambda rng: rng.random(2), 6, rng=source())
    for design in (1, 2, 4):
        assert np.array_equal(found.runs["time"][design], design * alone[:, 1])


def test_the_intervals_are_bonferronis_and_unseeded_runs_are_paired_too():
    found = compare(shifted, {"a": 1, "b": 2, "c": 4}, 10, level=0.9, method="t")
    runs = found.runs["time"]
    expected = stats.ttest_rel(runs["c"], runs["a"]).confidence_interval(1 - 0.1 / 12)
    gap = found.differences["time"]["c", "a"]
    assert (gap.low, gap.high, gap.level) == pytest.approx((*expected, 0.9))
    assert found.differences["cost"]["c", "b"].unchecked.half_width < 1e-12


def test_they_hold_together():
    def all_cover(seed):
        found = compare(lambda k, rng: rng.normal(size=4)[k], range(4), 5, rng=seed)
        every = [*found.means.values(), *found.differences.values()]
        return all(estimate.covers(0) for estimate in every)

    misses = 150 - sum(map(all_cover, range(150)))
    assert stats.binomtest(misses, 150, 0.05, alternative="greater").pvalue > ALPHA


def test_a_comparison_becomes_a_table_and_a_plot():
    designs = [{"k": 1}, {"k": 2}, {"k": 3}]
    found = compare(
        lambda d, rng: d["k"] * rng.random(), designs, 40, baseline=0, rng=1
    )
    names = ["0", "1", "2", "1 minus 0", "2 minus 0"]
    assert pd.DataFrame(found).design.tolist() == names
    assert [line[:9].strip() for line in repr(found).splitlines()[1:6]] == names
    assert "2 minus 0" in repr(estimate_table(found.differences))
    bars = plot_estimates(found.differences).collections[0].get_segments()
    gap = found.differences[2, 0]
    assert bars[1][:, 1] == pytest.approx([gap.low, gap.high])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"designs": [1, 1]}, "at least 2 that differ"),
        ({"baseline": 3}, r"baseline must be one of \[1, 2\]"),
        ({"model": lambda d, rng: {d: 0}}, "other outputs for design 2"),
        ({"model": lambda d, rng: {"w": np.nan}}, "design 1, output 'w', has nan"),
        ({"model": lambda d, rng: [d, d]}, "one column"),
        ({"model": lambda d, rng: 1 / (d - 2)}, "The design was 2"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises((ValueError, RuntimeError), match=message):
        compare(**{"model": shifted, "designs": [1, 2], "n": 3} | change)


def test_factorial_effects_are_twice_the_coefficients_and_shared_noise_cancels():
    def model(x, rng):
        a, b, c = x["a"], x["b"] == "on", x["c"]
        return 3 * a + 2 * a * c - 7 * b + 1000 * rng.random()

    factors = {"a": (-1, 1), "b": ("off", "on"), "c": [-1, 1]}
    found = factorial_effects(model, factors, 4, rng=1)
    assert {name: e.value for name, e in found.items()} == pytest.approx(
        {"a": 6, "b": -7, "c": 0, "a and b": 0, "a and c": 4, "b and c": 0}, abs=1e-9
    )


def test_a_factorial_effect_has_the_interval_of_its_replications():
    found = factorial_effects(
        lambda x, rng: x["a"] * rng.random(), {"a": (1, 3)}, 9, level=0.9, rng=1
    )["a"]
    each = 2 * replicate(lambda rng: rng.random(), 9, rng=1)
    expected = skewed_ends(each, 0.9)
    assert (found.low, found.high) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("result", "factors", "message"),
    [
        (1, {"a": (1, 2, 3)}, "must be a list of 2"),
        (1, dict.fromkeys(range(13), (0, 1)), "number of factors"),
        ({"wait": 1}, {"a": (1, 2)}, "one number"),
    ],
)
def test_a_factorial_experiment_that_cannot_be_run_is_refused(result, factors, message):
    with pytest.raises((TypeError, ValueError), match=message):
        factorial_effects(lambda x, rng: result, factors, 2)
