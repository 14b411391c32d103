# %% 10.7 right
def my_paired_p(x, y):  # a pattern is a hit if the swapped differences sum to 0 or less
    sums = [0]
    for d in x - y:
        sums += [total + d for total in sums]
    return sum(total <= 1e-9 for total in sums) / len(sums)


# %% 10.7 wrong: only within a pair
def my_paired_p(x, y):
    return plain_exact_permutation(x, y, mean_gap)


# %% 10.7 wrong: A tie is a hit
def my_paired_p(x, y):
    signs = product([1, -1], repeat=len(x))
    return np.mean([np.mean((x - y) * s) > np.mean(x - y) for s in signs])


# %% 10.7 wrong: Add nothing
def my_paired_p(x, y):
    signs = product([1, -1], repeat=len(x))
    h = sum(np.mean((x - y) * s) >= np.mean(x - y) - 1e-9 for s in signs)
    return (h + 1) / (2 ** len(x) + 1)


# %% 10.8 right
def my_gap_error(x, y, B, rng):
    medians = [plain_replicates(sample, np.median, B, rng) for sample in [y, x]]
    return math.sqrt(sum(m.var(ddof=1) for m in medians))


# %% 10.8 wrong: Do not pool
def my_gap_error(x, y, B, rng):
    pools = rng.choice(np.append(x, y), (B, len(x) + len(y)))
    return median_gap(pools[:, : len(x)], pools[:, len(x) :]).std()


# %% 10.8 wrong: Resample both
def my_gap_error(x, y, B, rng):
    return median_gap(rng.choice(x, (B, len(x))), y).std()


# %% 10.9 right
def my_fitted_test(N, B, rng):  # draws each plant's two genes
    def T(copies):
        f, counts = copies.mean() / 2, np.bincount(copies, minlength=3)
        return plain_T(counts, [(1 - f) ** 2, 2 * f * (1 - f), f**2])

    real = np.repeat([2, 1, 0], N)
    draws = (rng.random((B, len(real), 2)) < real.mean() / 2).sum(axis=2)
    return np.mean([T(copies) >= T(real) - 1e-9 for copies in [real, *draws]])


# %% 10.9 wrong: Fit f afresh
def my_fitted_test(N, B, rng):
    q = fitted(N)
    values = fit_statistic(rng.multinomial(sum(N), q, B), q)
    return (np.sum(values >= plain_T(N, q) - 1e-9) + 1) / (B + 1)


# %% 10.9 wrong: one more hit
def my_fitted_test(N, B, rng):
    values = [plain_T(c, fitted(c)) for c in rng.multinomial(sum(N), fitted(N), B)]
    return np.mean(np.array(values) >= plain_T(N, fitted(N)) - 1e-9)


# %% 10.9 wrong: A tie is a hit
def my_fitted_test(N, B, rng):
    values = [plain_T(c, fitted(c)) for c in rng.multinomial(sum(N), fitted(N), B)]
    return (np.sum(np.array(values) > plain_T(N, fitted(N)) + 1e-9) + 1) / (B + 1)


# %% 10.10 right
def my_saving(x, y, shifts, alpha):
    def survives(delta):
        upper = plain_exact_permutation(x - delta, y, mean_gap)
        lower = plain_exact_permutation(y, x - delta, mean_gap)
        return 2 * min(upper, lower) > alpha

    return [next(filter(survives, d)) for d in [sorted(shifts), sorted(shifts)[::-1]]]


# %% 10.10 wrong: Double the smaller tail
def my_saving(x, y, shifts, alpha):
    def tail(delta):
        upper = plain_exact_permutation(x - delta, y, mean_gap)
        return min(upper, plain_exact_permutation(y, x - delta, mean_gap))

    kept = [delta for delta in shifts if tail(delta) > alpha]
    return min(kept), max(kept)


# %% 10.10 wrong: Test both tails
def my_saving(x, y, shifts, alpha):
    kept = [d for d in shifts if plain_exact_permutation(x - d, y, mean_gap) > alpha]
    return min(kept), max(kept)


# %% 10.11 right
def my_gap_interval(x, y, x_stars, y_stars, alpha):  # by the jackknife, row by row
    def sigma(x, y):
        return math.hypot(*(plain_jackknife_error(v, np.mean) for v in [x, y]))

    gap, B = x.mean() - y.mean(), len(x_stars)
    pairs = zip(x_stars, y_stars, strict=True)
    t = sorted((a.mean() - b.mean() - gap) / sigma(a, b) for a, b in pairs)
    ranks = [math.ceil(share * B) for share in [1 - alpha / 2, alpha / 2]]
    return [gap - t[rank - 1] * sigma(x, y) for rank in ranks]


# %% 10.11 wrong: swap ends
def my_gap_interval(x, y, x_stars, y_stars, alpha):
    low, high = gap_interval(x, y, x_stars, y_stars, alpha)
    return 2 * mean_gap(x, y) - high, 2 * mean_gap(x, y) - low


# %% 10.11 wrong: its own standard error
def my_gap_interval(x, y, x_stars, y_stars, alpha):
    gaps, shares = mean_gap(x_stars, y_stars), [1 - alpha / 2, alpha / 2]
    return 2 * mean_gap(x, y) - np.quantile(gaps, shares, method="inverted_cdf")


# %% 10.11 wrong: Subtract the observed gap
def my_gap_interval(x, y, x_stars, y_stars, alpha):
    return gap_interval(x, y, x_stars + mean_gap(x, y), y_stars, alpha)


# %% 10.11 wrong: by rank
def my_gap_interval(x, y, x_stars, y_stars, alpha):
    gap, sigma = mean_gap(x, y), math.hypot(stats.sem(x), stats.sem(y))
    sigmas = np.hypot(stats.sem(x_stars, axis=1), stats.sem(y_stars, axis=1))
    t = (mean_gap(x_stars, y_stars) - gap) / sigmas
    return gap - sigma * np.quantile(t, [1 - alpha / 2, alpha / 2])
