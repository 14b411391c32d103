from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from simcore.des import one_at_a_time
from simcore.rng import LCG
from simcore.sampling import exponential


@pytest.mark.parametrize("law", [partial(exponential, 2), stats.expon(scale=0.5)])
def test_blocks_neither_skip_nor_repeat_a_value(law):
    draw = one_at_a_time(law, rng=1)
    expected = -np.log1p(-np.random.default_rng(1).random(6000)) / 2
    np.testing.assert_allclose([draw() for _ in range(6000)], expected)


def test_a_constant_and_a_toy_generator():
    assert one_at_a_time(3)() == 3
    assert one_at_a_time(partial(exponential, 1), rng=LCG(5, 3, 16, seed=9))() == 0


@pytest.mark.parametrize("kind", [list, np.array, partial(pd.Series, index=[7, 2, 5])])
def test_a_trace_is_replayed_once_and_then_says_so_every_time(kind):
    draw = one_at_a_time(kind([3, 1, 4]), name="lag")
    assert [draw(), draw(), draw()] == [3, 1, 4]
    for _ in range(2):
        with pytest.raises(ValueError, match="lag is a trace of 3 values"):
            draw()


@pytest.mark.parametrize("law", [-1, [1, -1], stats.norm(-5, 1)])
def test_negative_values_need_permission(law):
    with pytest.raises(ValueError, match=r"lag gave -.*cannot be negative"):
        one_at_a_time(law, name="lag", rng=1)()
    draw = one_at_a_time(law, signed=True, rng=1)
    assert min(draw(), draw()) < 0


@pytest.mark.parametrize(
    ("sampler", "message"),
    [
        (lambda size, *, rng: np.full(size, np.nan), "has nan"),
        (lambda size, *, rng: [1.0], "must have 128 values"),
    ],
)
def test_a_faulty_sampler_is_named_every_time(sampler, message):
    draw = one_at_a_time(sampler, name="lag")
    for _ in range(2):
        with pytest.raises(ValueError, match=f"lag.*{message}|lag failed"):
            draw()
