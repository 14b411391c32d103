import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore.rng import MRG, MRG32k3a

M1, M2 = 4294967087, 4294944443


def by_definition(a, m, seed, n):
    x = list(seed)
    for _ in range(n):
        x.append(sum(a[i] * x[-1 - i] for i in range(len(a))) % m)
    return x[len(seed) :]


@st.composite
def parameters(draw):
    m = draw(st.sampled_from([2, 7, 2**31 - 1, 2**32 - 5, 2**32 + 15, 2**64 - 59]))
    k = draw(st.integers(1, 4))
    rest = st.lists(st.integers(0, m - 1), min_size=k - 1, max_size=k - 1)
    a = [*draw(rest), -draw(st.integers(1, m - 1))]
    return a, m, [draw(st.integers(1, m - 1)), *draw(rest)]


@given(parameters(), st.integers(0, 599))
def test_outputs_and_jumps_follow_the_recurrence(p, k):
    a, m, seed = p
    expected = by_definition(a, m, seed, 600)
    assert MRG(a, m, seed=seed).raw(600).tolist() == expected
    generator = MRG(a, m, seed=seed)
    generator.jump(k)
    assert generator.step() == expected[k]


@pytest.mark.parametrize(("m", "k"), [(2, 5), (3, 3), (7, 2), (11, 1)])
def test_period_against_walking(m, k):
    seed, longest = [0] * (k - 1) + [1], 0
    for a in itertools.product(*[range(m)] * (k - 1), range(1, m)):
        x = seed + by_definition(a, m, seed, m**k)
        period = next(n for n in range(1, m**k) if x[n : n + k] == seed)
        assert MRG(a, m, seed=seed).period() == period
        longest = max(longest, period)
    assert longest == m**k - 1


def test_the_components_of_mrg32k3a_have_the_longest_period():
    assert MRG([0, 1403580, -810728], M1, seed=[1, 2, 3]).period() == M1**3 - 1
    assert MRG([527612, 0, -1370589], M2, seed=[1, 2, 3]).period() == M2**3 - 1


def test_published_outputs_and_stream():
    assert MRG32k3a().random(2).tolist() == [0.12701112204657714, 0.3185275653967945]
    second = (3692455944, 1366884236, 2968912127, 335948734, 4161675175, 475798818)
    assert MRG32k3a().stream(1).state == second


def test_a_long_run_follows_the_definition():
    n, seed = 40_000, (M1 - 1, 0, 7, M2 - 1, M2 - 2, 0)
    x = by_definition([0, 1403580, -810728], M1, seed[:3], n)
    y = by_definition([527612, 0, -1370589], M2, seed[3:], n)
    expected = [
        ((a - b) % M1 or M1) * 2.328306549295727688e-10
        for a, b in zip(x, y, strict=True)
    ]
    assert MRG32k3a(seed).random(n).tolist() == expected


def test_equal_components_give_a_uniform_just_below_one():
    # These seeds make the first value of each recurrence 0.
    assert 0.999999999 < MRG32k3a((0, 0, 1, 0, 1, 0)).random() < 1


def test_streams_count_from_the_seed_and_leave_the_parent_alone():
    parent, jumped = MRG32k3a(), MRG32k3a()
    parent.random(10)
    state = parent.state
    jumped.jump(3 * 2**127 + 5 * 2**76)
    assert parent.stream(3).substream(5).state == jumped.state
    assert parent.stream(0).state == (12345,) * 6
    assert parent.state == state


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: MRG([1, 1], 7, seed=[0, 0]), ValueError, "dead"),
        (lambda: MRG([1, 1], 7, seed=[1]), ValueError, "but a has 2"),
        (lambda: MRG([1, 1], 7, seed=[1, 7]), ValueError, r"seed\[1\] must be at most"),
        (
            lambda: MRG([1, 7], 7, seed=[1, 1]),
            ValueError,
            "not end in a multiple of m=7",
        ),
        (lambda: MRG([1, 1], 8, seed=[1, 1]), ValueError, "m must be prime"),
        (lambda: MRG(3, 7, seed=[1]), TypeError, "a must be a list"),
        (lambda: MRG32k3a((0, 0, 0, 1, 1, 1)), ValueError, "dead"),
        (lambda: MRG32k3a((1, 1, 1, 0, 0, 0)), ValueError, "dead"),
        (lambda: MRG32k3a((M1, 1, 1, 1, 1, 1)), ValueError, r"seed\[0\]"),
        (lambda: MRG32k3a((1, 1, 1, 1, M2, 1)), ValueError, r"seed\[4\]"),
        (lambda: MRG32k3a((1, 2, 3)), ValueError, "six integers"),
        (lambda: MRG32k3a(42), TypeError, r"stream\(i\)"),
        (lambda: MRG32k3a().stream(-1), ValueError, "i must be at least 0"),
        (lambda: MRG32k3a().substream(2**51), ValueError, "j must be at most"),
    ],
)
def test_bad_arguments(call, error, message):
    with pytest.raises(error, match=message):
        call()
