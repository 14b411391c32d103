"""Fits to censored, bounded and zero-heavy data are right, or are refused."""

import numpy as np
import pytest
from scipy import stats

from simcore.inputs import fit, rank_fits
from simcore.queues import lindley


def censored_at(values, ends):
    return {"data": np.minimum(values, ends), "censored": values > ends}


def test_the_test_of_fit_has_power_under_heavy_censoring():
    rng = np.random.default_rng(1)
    lives = censored_at(np.round(60 * rng.weibull(4, 400)), 52)
    patiences = censored_at(300 * rng.weibull(0.8, 5000), rng.exponential(60, 5000))
    for sample in (lives, patiences):
        ranking = rank_fits(**sample, families="exponential", resamples=99, rng=rng)
        assert ranking.p_values["exponential"] <= 0.05


def test_one_censored_value_does_not_hide_a_bad_fit():
    rng = np.random.default_rng(1)
    humps = rng.normal(rng.choice([10, 50], 200), 2)
    found = fit(humps, "gamma", censored=np.arange(200) == 0)
    assert "fits badly" in repr(found)
    assert "of which 199 are failures" in repr(found)


def test_a_flag_the_wrong_way_round_leaves_no_maximum():
    lives = 60 * np.random.default_rng(1).weibull(4, 100)
    with pytest.raises(ValueError, match="wrong way round"):
        fit(np.minimum(lives, 52), "weibull", censored=lives < 52)


def test_dependent_censoring_is_no_fault_of_the_data():
    rng = np.random.default_rng(1)
    waits = lindley(rng.exponential(1.1, 3000), rng.exponential(1, 3000)) + 0.01
    sample = censored_at(rng.exponential(20, 3000), waits)
    assert fit(**sample, family="exponential").warnings == ()


def test_many_zeros_are_refused_with_a_way_to_model_them():
    rng = np.random.default_rng(1)
    with pytest.raises(ValueError, match="mixture"):
        fit(rng.exponential(5, 200) * (rng.random(200) > 0.4), "exponential")


def test_a_uniform_spans_its_data():
    found = fit(
        np.random.default_rng(1).permutation(np.linspace(2.2, 8.7, 12)), "uniform"
    )
    assert found.distribution.support() == pytest.approx((2.2, 8.7))
    assert found.warnings == ()


@pytest.mark.parametrize("family", ["beta", "erlang", "vonmises", stats.genextreme])
def test_a_family_that_is_not_tested_is_refused(family):
    with pytest.raises(ValueError, match="family must be one of"):
        fit([0.2, 0.5, 0.7], family)


@pytest.mark.parametrize("unit", [1e-4, 1, 1e5])
@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("gumbel_r", [30]),
        ("invgamma", [3, 0]),
        ("invgauss", [0.5, 0]),
        ("laplace", [-8]),
        ("logistic", [100]),
        ("lomax", [2.5, 0]),
        ("rayleigh", [0]),
        ("t", [4, 10]),
        ("uniform", [5]),
    ],
)
def test_each_other_family_fits_at_least_as_well_as_the_truth(name, parameters, unit):
    *shapes, location = parameters
    truth = getattr(stats, name)(*shapes, location * unit, unit)
    data = truth.rvs(400, random_state=1)
    assert fit(data, name).log_likelihood >= truth.logpdf(data).sum()
