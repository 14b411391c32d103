# %% 8.2 right
def my_third(size, *, rng):
    t = np.zeros(size)
    for _ in range(3):
        t = np.sqrt(t**2 - np.log(1 - rng.random(size)))
    return t


# %% 8.2 wrong: That is at rate 1
def my_third(size, *, rng):
    return rng.gamma(3, size=size)


# %% 8.2 wrong: not the rate
def my_third(size, *, rng):
    return rng.gamma(3, size=size) / 2


# %% 8.2 wrong: The draws have mean
def my_third(size, *, rng):  # inverts the gaps
    return np.sqrt(rng.exponential(1, (size, 3))).sum(axis=1)


# %% 8.8 right
def my_lifetime(size, *, rng):
    t, alive = np.zeros(size), np.ones(size, dtype=bool)
    while alive.any():
        t[alive] += rng.exponential(1 / 2, alive.sum())
        alive &= 2 * rng.random(size) >= t / (1 + t)
    return t


# %% 8.8 wrong: first candidate
def my_lifetime(size, *, rng):
    return rng.exponential(1, size)


# %% 8.8 wrong: not from 0
def my_lifetime(size, *, rng):
    t = rng.exponential(1, 5 * size)
    return t[rng.random(5 * size) < t / (1 + t)][:size]


# %% 8.9 right
def my_birth_death(up, down):
    weights = np.array(
        [np.prod(up[:k]) * np.prod(down[k:]) for k in range(len(up) + 1)]
    )
    return weights / weights.sum()


# %% 8.9 wrong: upside down
def my_birth_death(up, down):
    weights = np.cumprod([1, *np.divide(down, up)])
    return weights / weights.sum()


# %% 8.9 wrong: sum to 1
def my_birth_death(up, down):
    return np.cumprod([1, *np.divide(up, down)])


# %% 8.10 right
def my_outbreak(n, T, rng):  # two clocks race
    t, m, i = 0, n - 1, 1
    while i:
        case = rng.exponential(n / (3 * i * m)) if m else np.inf
        cure = rng.exponential(1 / i)
        t += min(case, cure)
        if t > T:
            break
        m, i = (m - 1, i + 1) if case < cure else (m, i - 1)
    return i


# %% 8.10 wrong: comes after T
def my_outbreak(n, T, rng):
    t, m, i = 0, n - 1, 1
    while i and t < T:
        total = 3 * i * m / n + i
        t += rng.exponential(1 / total)
        m, i = (m, i - 1) if rng.random() * total < i else (m - 1, i + 1)
    return i


# %% 8.10 wrong: the total rate is i
def my_outbreak(n, T, rng):
    t, m, i = 0, n - 1, 1
    while i and (t := t + rng.exponential(1 / (total := 3 * i * m / n + 1))) < T:
        m, i = (m, i - 1) if rng.random() * total < 1 else (m - 1, i + 1)
    return i


# %% 8.11 right
def my_lost(lam, b, c, T, rng):  # all the calls first, then each agent's next free time
    free, count = [0] * c, 0
    for t in thinning(lam, b, T, rng=rng):
        if min(free) > t:
            count += 1
        else:
            free[free.index(min(free))] = t + rng.exponential(1 / 3)
    return count


# %% 8.11 wrong: Thin them
def my_lost(lam, b, c, T, rng):
    free, count = [0] * c, 0
    for t in plain_by_gaps(b, T, rng):
        if min(free) > t:
            count += 1
        else:
            free[free.index(min(free))] = t + rng.exponential(1 / 3)
    return count


# %% 8.11 wrong: leaps over the rush
def my_lost(lam, b, c, T, rng):
    t, k, count = 0, 0, 0
    while (t := t + rng.exponential(1 / (total := lam(t) + 3 * k))) < T:
        if rng.random() * total < 3 * k:
            k -= 1
        elif k < c:
            k += 1
        else:
            count += 1
    return count
