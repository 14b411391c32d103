# %% 15.8 right
def my_finish(rng):
    jobs = [[-m * math.log(1 - rng.random()) for m in (1, 2, 3)] for _ in range(400)]
    Y, C = np.max(jobs, axis=1), 10 * np.sum(jobs, axis=1)
    odd, even = np.polyfit(C[1::2], Y[1::2], 1)[0], np.polyfit(C[::2], Y[::2], 1)[0]
    return np.mean(Y - np.tile([odd, even], 200) * (C - 60))


# %% 15.8 wrong: not the sample's mean
def my_finish(rng):
    times = rng.exponential([1, 2, 3], (400, 3))
    Y, C = times.max(axis=1), 10 * times.sum(axis=1)
    return np.mean(Y - np.polyfit(C, Y, 1)[0] * (C - C.mean()))


# %% 15.8 wrong: the covariance over the variance of C
def my_finish(rng):  # the correlation in place of b
    times = rng.exponential([1, 2, 3], (400, 3))
    Y, C = times.max(axis=1), 10 * times.sum(axis=1)
    return np.mean(Y - np.corrcoef(Y, C)[0, 1] * (C - 60))


# %% 15.8 wrong: Subtract the control's mean
def my_finish(rng):
    times = rng.exponential([1, 2, 3], (400, 3))
    Y, C = times.max(axis=1), 10 * times.sum(axis=1)
    return np.mean(Y - np.polyfit(C, Y, 1)[0] * C)


# %% 15.9 right
def my_damage(rng):  # what is left of an exponential, modulo the stratum's width
    low, width = np.array([0, 1, 3, 6]), np.array([1, 2, 3, np.inf])
    X = low + rng.exponential(size=(100, 4)) % width
    return (X**2).mean(axis=0) @ (np.exp(-low) - np.exp(-low - width))


# %% 15.9 wrong: by its probability
def my_damage(rng):
    X = [0, 1, 3, 6] + rng.exponential(size=(100, 4)) % [1, 2, 3, np.inf]
    return np.mean(X**2)


# %% 15.9 wrong: exactly 100 depths
def my_damage(rng):
    return np.mean(rng.exponential(size=400) ** 2)


# %% 15.10 right
def my_lattice(f, z, m, shifts):
    means = sum(f(np.modf(i * z % m / m + shifts)[0]) for i in range(m)) / m
    ci = mean_ci(means, method="t")
    return [ci.value, ci.high - ci.value]


# %% 15.10 wrong: the mean of each shift
def my_lattice(f, z, m, shifts):
    points = np.concatenate([(i * z / m + shifts) % 1 for i in range(m)])
    return plain_interval(f(points))


# %% 15.10 wrong: use t and not 1.96
def my_lattice(f, z, m, shifts):
    means = sum(f((i * z / m + shifts) % 1) for i in range(m)) / m
    return means.mean(), 1.96 * stats.sem(means)


# %% 15.10 wrong: fractional part
def my_lattice(f, z, m, shifts):
    return plain_interval(sum(f(i * z / m % 1 + shifts) for i in range(m)) / m)


# %% 15.11 right
def my_saving(rng):  # all days at once, by arrival and departure times
    arrivals = rng.exponential(1, (20, 20)).cumsum(axis=0)
    S, needed = rng.exponential(0.8, (20, 20)), rng.random((20, 20)) > 0.2
    free, waited = np.zeros((2, 20)), np.zeros((2, 20))
    for i in range(20):
        starts = np.maximum(free, arrivals[i])
        waited += starts - arrivals[i]
        free = starts + np.array([S[i], S[i] * needed[i]])
    return np.mean(waited[0] - waited[1]) / 20


# %% 15.11 wrong: the same gap and service time
def my_saving(rng):  # independent days
    return np.mean([one_day(rng)[0] - one_day(rng)[1] for _ in range(20)])


# %% 15.11 wrong: the same gap and service time
def my_saving(rng):  # one seed, but out of step
    seeds = rng.integers(2**32, size=20)
    old = [out_of_step(0, np.random.default_rng(seed)) for seed in seeds]
    new = [out_of_step(0.2, np.random.default_rng(seed)) for seed in seeds]
    return np.mean(old) - np.mean(new)


# %% 15.11 wrong: own service
def my_saving(rng):
    savings = []
    for _ in range(20):
        A, S = rng.exponential(1, 20), rng.exponential(0.8, 20)
        shorter = S * (rng.random(20) > 0.2)
        old, new = (average_wait(A, x) + x.mean() for x in (S, shorter))
        savings.append(old - new)
    return np.mean(savings)
