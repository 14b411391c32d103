"""The slotted channel, with sound streams and with careless ones."""

import numpy as np
import pytest

from simcore.models import slotted_channel
from simcore.rng import LCG, MRG32k3a
from support import BELOW_ONE, Cycle, assert_share

SLOTS = 100_000


def seeded(*seeds):
    return [LCG(16807, 0, 2**31 - 1, seed=seed) for seed in seeds]


@pytest.mark.parametrize(
    "make",
    [
        lambda: 1,
        lambda: (1, 2, 3, 4, 5),
        lambda: seeded(1)[0],
        lambda: np.random.default_rng(1).spawn(5),
        lambda: [MRG32k3a().stream(i) for i in range(5)],
    ],
)
def test_sound_streams_give_the_exact_throughput(make):
    assert_share(slotted_channel(0.2, SLOTS, rng=make()).sum(), SLOTS, 0.4096)


def test_small_seeds_give_the_wrong_throughput():
    carried = slotted_channel(0.2, SLOTS, rng=seeded(1, 2, 3, 4, 5))
    assert_share(carried.sum(), SLOTS, 163 / 300)
    u, v = (generator.random(SLOTS) for generator in seeded(1, 2))
    assert np.corrcoef(u, v)[0, 1] == pytest.approx(0.5, abs=4 / SLOTS**0.5)


@pytest.mark.parametrize(("p", "stations"), [(0.3, 1), (0.5, 2), (0.02, 50)])
def test_other_sizes(p, stations):
    carried = slotted_channel(p, SLOTS, stations=stations, rng=1)
    assert_share(carried.sum(), SLOTS, stations * p * (1 - p) ** (stations - 1))


def test_certain_outcomes_hold_for_extreme_uniforms():
    assert slotted_channel(1, 4, stations=1, rng=Cycle(0.0, BELOW_ONE)).all()
    assert not slotted_channel(0, 4, stations=1, rng=Cycle(0.0, BELOW_ONE)).any()
    assert not slotted_channel(1, 4, rng=1).any()
    assert len(slotted_channel(0.2, 0, rng=1)) == 0


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match=r"list of 5, one for each station.*not 2"):
        slotted_channel(0.2, 10, rng=[1, 2])
    with pytest.raises(ValueError, match=r"write p=0\.2"):
        slotted_channel(20, 10)
    with pytest.raises(ValueError, match="stations must be at least 1"):
        slotted_channel(0.2, 10, stations=0)
    with pytest.raises(TypeError, match="rng must be"):
        slotted_channel(0.2, 10, rng="seeds")
