# %% 6.3 right
def my_normal(size, *, rng):
    x = rejection(bell, stats.expon(), np.exp(0.5), size, rng=rng).samples
    return x * rng.choice([-1, 1], size)


# %% 6.3 wrong: None of them is negative
def my_normal(size, *, rng):
    return rejection(bell, stats.expon(), np.exp(0.5), size, rng=rng).samples


# %% 6.3 wrong: rank correlation
def my_normal(size, *, rng):
    x = rejection(bell, stats.expon(), np.exp(0.5), size, rng=rng).samples
    return x * (-1) ** np.arange(size)


# %% 6.5 right
def my_tail(size, *, rng):
    s = rng.exponential(1 / 4, 2 * size)
    return 4 + s[rng.random(2 * size) < np.exp(-(s**2) / 2)][:size]


# %% 6.5 wrong: That is the proposal
def my_tail(size, *, rng):
    return 4 + rng.exponential(1 / 4, size)


# %% 6.5 wrong: never takes
def my_tail(size, *, rng):
    s = rng.exponential(1 / 4, 2 * size)
    return s[rng.random(2 * size) < np.exp(-(s**2) / 2)][:size]


# %% 6.7 right
def my_spike(size, *, rng):
    y = rng.random(3 * size) ** 2
    return y[rng.random(3 * size) > y][:size]


# %% 6.7 wrong: should be rejected
def my_spike(size, *, rng):
    y = rng.random(9 * size) ** 2
    return y[rng.random(9 * size) < y][:size]


# %% 6.7 wrong: not its root
def my_spike(size, *, rng):
    y = np.sqrt(rng.random(9 * size))
    return y[rng.random(9 * size) < 1 - y][:size]


# %% 6.8 right
def my_poisson(size, *, rng):
    k = rng.geometric(1 / 3, 4 * size) - 1
    ratio = stats.poisson.pmf(k, 2) / stats.geom.pmf(k + 1, 1 / 3)
    return k[2 * rng.random(4 * size) < ratio][:size]


# %% 6.8 wrong: count from 1
def my_poisson(size, *, rng):
    k = rng.geometric(1 / 3, 4 * size)
    ratio = stats.poisson.pmf(k, 2) / stats.geom.pmf(k + 1, 1 / 3)
    return k[2 * rng.random(4 * size) < ratio][:size]


# %% 6.8 wrong: divide by the proposal
def my_poisson(size, *, rng):
    k = rng.geometric(1 / 3, 20 * size) - 1
    return k[rng.random(20 * size) < stats.poisson.pmf(k, 2)][:size]


# %% 6.9 right
def my_settled(f, edges, dips):
    heights = np.minimum(f(edges[:-1]), f(edges[1:]))
    for x in dips:
        i = np.searchsorted(edges, x) - 1
        heights[i] = min(heights[i], f(x))
    return np.sum(heights * np.diff(edges))


# %% 6.9 wrong: Look at the dips
def my_settled(f, edges, dips):
    return np.minimum(f(edges[:-1]), f(edges[1:])) @ np.diff(edges)


# %% 6.9 wrong: by its width
def my_settled(f, edges, dips):
    return sum(f(np.linspace(a, b, 101)).min() for a, b in pairwise(edges))


# %% 6.10 right
def my_hump(size, *, rng):
    y, v = rng.uniform(-np.pi, np.pi, 4 * size), rng.uniform(0, 2, 4 * size)
    total, accept, reject = 2, v < 0, v < 0
    for k in range(1, 20):
        total = total + (-y * y) ** k / float(math.factorial(2 * k))
        if k % 2:
            accept |= v < total
        else:
            reject |= v >= total
        if (accept | reject).all():
            return y[accept][:size]


# %% 6.10 wrong: needs the next term
def my_hump(size, *, rng):
    y = rng.uniform(-np.pi, np.pi, 5 * size)
    return y[2 * rng.random(5 * size) < 2 - y * y / 2][:size]


# %% 6.10 wrong: The shape is off
def my_hump(size, *, rng):  # a box of height 1
    y = rng.uniform(-np.pi, np.pi, 4 * size)
    return y[rng.random(4 * size) < 1 + np.cos(y)][:size]
