"""Algorithms that have no ready peer. They are timed to see how their cost grows."""

from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from benchmarks.races import RNG, Job, Race
from simcore import des, inputs, models, optimize, processes, queues, rng
from simcore import montecarlo as mc
from simcore import output as o
from simcore.sampling import exponential

GAP, SERVICE, Z = stats.expon(scale=2), stats.expon(), stats.norm()
DRAW_GAP, DRAW_SERVICE = partial(exponential, 0.5), partial(exponential, 1)
GAPS, SERVICES = RNG.exponential([[2], [1]], (2, 10**6))
WAITS = queues.lindley(GAPS, SERVICES)
TABLE = RNG.random((10**5, 12))
DISC, SPEED = models.Disc(50), stats.uniform(1, 2)
STAGES = {"doctor": models.Stage(service=DRAW_SERVICE, staff=6)}
SHARE = (lambda t, x: 0.05 * x, lambda t, x: 0.2 * x, 1, 1)
SEARCH: dict[str, Any] = {"fresh_runs": 2, "rng": RNG}


def _alone(name: str, ours: Job, large: int, small: int = 10, grows: int = 10) -> Race:
    return Race(name, ours, sizes=(small, large), grows=grows)


def _cost(x: Any, stream: Any) -> Any:
    return (x - 2) ** 2 + stream.normal()


def _counted(n: int) -> float:
    counter = des.EventCounter()
    for x in GAPS[:n].tolist():
        counter.add(x)
    return counter.mean


def _counted_in_time(n: int) -> float:
    clock = des.Scheduler()
    counter = des.TimeCounter(clock)
    for x in GAPS[:n].tolist():
        clock.now += x
        counter.set(x)
    return counter.mean


def _walk(x: Any, u: Any) -> Any:
    return np.clip(x + np.where(u < 0.45, 1, -1), 0, 10)


def _waits(n: int, rng: Any) -> Any:
    return queues.lindley(rng.exponential(2, n), rng.exponential(1, n))


def _given_the_other(j: int, x: Any, stream: Any) -> Any:
    return 0.5 * x[:, j] + stream.normal(size=len(x))


RACES = [
    _alone(
        "MRG.random",
        rng.MRG([0, 1403580, -810728], 2**32 - 209, seed=[1, 2, 3]).random,
        10**6,
        1,
    ),
    _alone("battery", lambda n: rng.battery(RNG, n), 10**5, 1000),
    _alone("EventCounter.add", _counted, 10**5),
    _alone("TimeCounter.set", _counted_in_time, 10**5),
    _alone(
        "couple_forward",
        lambda n: processes.couple_forward(_walk, [0, 10], n, monotone=True, rng=RNG),
        1000,
        1,
    ),
    _alone(
        "crossing_probability",
        lambda n: processes.crossing_probability(TABLE[:n], 2, 1),
        10**4,
        1,
    ),
    _alone(
        "rate_from_counts",
        lambda n: inputs.rate_from_counts(RNG.poisson(9, (n, 24)), np.arange(25)),
        1000,
    ),
    _alone("erlang_a", lambda n: queues.erlang_a(n, 1, 1, n), 10**4),
    _alone("erlang_b", lambda n: queues.erlang_b(n, 0.9 * n), 10**4),
    _alone("erlang_c", lambda n: queues.erlang_c(n, 0.9 * n), 10**4),
    _alone("mmc", lambda n: queues.mmc(0.9 * n, 1, n), 10**4),
    _alone("mmck", lambda n: queues.mmck(0.9 * n, 1, n, 2 * n), 10**4),
    _alone(
        "jackson",
        lambda n: queues.jackson(np.ones(n), np.full(n, 3), np.full((n, n), 0.5 / n)),
        100,
        2,
        2,
    ),
    _alone("mm1_transient", lambda n: queues.mm1_transient(0.9, 1, n), 1000, grows=3),
    _alone(
        "lindley_loop", lambda n: queues.lindley_loop(GAPS[:n], SERVICES[:n]), 10**4
    ),
    _alone(
        "fifo_waits_loop",
        lambda n: queues.fifo_waits_loop(GAPS[:n], SERVICES[:n], 2),
        10**4,
    ),
    _alone(
        "wait_derivatives",
        lambda n: queues.wait_derivatives(WAITS[:n], SERVICES[:n]),
        10**5,
    ),
    _alone(
        "pathwise_derivative",
        lambda n: queues.pathwise_derivative(WAITS[:n], SERVICES[:n]),
        10**5,
        100,
    ),
    _alone(
        "wait_tail", lambda n: queues.wait_tail(GAP, SERVICE, 20, n=n, rng=RNG), 10**4
    ),
    _alone("asian_payoff", lambda n: models.asian_payoff(TABLE[:n]), 10**4, 1),
    _alone("price_paths", lambda n: models.price_paths(TABLE[:n]), 10**4, 1),
    _alone(
        "longest_streak", lambda n: models.longest_streak(TABLE[:n] < 0.5), 10**4, 1
    ),
    _alone("streak_probability", lambda n: models.streak_probability(tosses=n), 10**4),
    _alone("play_blackjack", partial(models.play_blackjack, rng=RNG), 10**5),
    _alone("blackjack_profit", partial(models.blackjack_profit, rng=RNG), 10**5),
    _alone(
        "simulate_inventory",
        lambda n: models.simulate_inventory(20, 60, months=n, rng=RNG),
        1000,
    ),
    _alone(
        "exact_inventory_cost",
        lambda n: models.exact_inventory_cost(20, 60, months=n),
        1000,
    ),
    _alone(
        "simulate_batch",
        lambda n: models.simulate_batch(n, DRAW_SERVICE, servers=4, rng=RNG),
        10**4,
    ),
    _alone(
        "simulate_emergency",
        lambda n: models.simulate_emergency(5, STAGES, days=n, rng=RNG),
        50,
        1,
    ),
    _alone(
        "reentrant_line",
        lambda n: models.reentrant_line(
            DRAW_GAP, [0.5, 0.5], [n], route=[0, 0], order=[1, 0], rng=RNG
        ),
        10**4,
    ),
    _alone(
        "random_waypoint",
        lambda n: models.random_waypoint(DISC, SPEED, 1000, mobiles=n, rng=RNG),
        1000,
        1,
    ),
    _alone(
        "stationary_legs",
        lambda n: models.stationary_legs(DISC, SPEED, n, rng=RNG),
        10**4,
        1,
    ),
    _alone(
        "bootstrap_replicates",
        lambda n: o.bootstrap_replicates(GAPS[:n], np.mean, rng=RNG),
        500,
    ),
    _alone(
        "coverage",
        lambda n: o.coverage(lambda r: o.mean_ci(r.random(30)), 0.5, runs=n, rng=RNG),
        500,
    ),
    _alone(
        "factorial_effects",
        lambda n: o.factorial_effects(
            lambda x, r: _cost(x["a"], r), {"a": (1, 2), "b": (1, 2)}, n, rng=RNG
        ),
        300,
    ),
    _alone(
        "input_uncertainty_ci",
        lambda n: o.input_uncertainty_ci(
            lambda x, r: x.mean() + r.normal(), GAPS[:n], rng=RNG
        ),
        1000,
        30,
    ),
    _alone("mser", lambda n: o.mser(WAITS[:n]), 10**5, 100),
    _alone(
        "welch_average",
        lambda n: o.welch_average(WAITS[: 10 * n].reshape(10, n), 4),
        10**4,
    ),
    _alone(
        "regenerative_ci",
        lambda n: o.regenerative_ci(WAITS[:n], WAITS[:n] == 0),
        10**5,
        100,
    ),
    _alone(
        "steady_state_until",
        lambda n: o.steady_state_until(_waits, abs_tol=11 / n**0.5, rng=RNG),
        10**5,
        1000,
    ),
    _alone(
        "select_best",
        lambda n: o.select_best(
            [partial(_cost, x) for x in np.linspace(2, 3, n)], indifference=0.5, rng=RNG
        ),
        20,
        2,
    ),
    _alone(
        "midpoint_rule", lambda n: mc.midpoint_rule(np.exp, 0, 1, per_side=n), 10**6
    ),
    _alone(
        "exact_fit_tail", lambda n: mc.exact_fit_tail(n, [1, 2, 3], 4), 1000, grows=3
    ),
    _alone(
        "cross_entropy",
        lambda n: mc.cross_entropy(lambda x: x.sum(axis=1), [Z] * 3, 8, n=n, rng=RNG),
        10**5,
        100,
    ),
    _alone(
        "gibbs",
        lambda n: mc.gibbs(
            [partial(_given_the_other, j) for j in (1, 0)], [0, 0], n, warmup=0, rng=RNG
        ),
        2000,
    ),
    _alone("r_hat", lambda n: mc.r_hat(GAPS[: 4 * n].reshape(4, n)), 10**4),
    _alone(
        "multilevel",
        lambda n: mc.multilevel(
            lambda x: x[:, -1], *SHARE, abs_tol=0.5 / n**0.5, rng=RNG
        ),
        10**5,
        100,
    ),
    _alone(
        "likelihood_ratio",
        lambda n: optimize.likelihood_ratio(GAPS[:n], GAPS[:n] - 2),
        10**5,
        100,
    ),
    _alone(
        "find_root",
        lambda n: optimize.find_root(
            _cost,
            3,
            (2, 5),
            target=1,
            increasing=True,
            step_size=0.5,
            steps=n,
            **SEARCH,
        ),
        1000,
        20,
    ),
    _alone(
        "anneal",
        lambda n: optimize.anneal(
            _cost,
            1.0,
            (0, 4),
            neighbour=lambda x, r: x + r.normal(0, 0.3),
            temperature=1,
            steps=n,
            **SEARCH,
        ),
        500,
        20,
    ),
    _alone(
        "find_roster",
        lambda n: optimize.find_roster(lambda roster: roster / 5, np.full(n, 9), 1.0),
        48,
        3,
    ),
]
