# %% 22.4 right
def my_matrix(w, Q):
    flows = np.minimum(w[:, None] * Q, (w[:, None] * Q).T)
    np.fill_diagonal(flows, 0)
    np.fill_diagonal(flows, w - flows.sum(axis=1))
    return flows / w[:, None]


# %% 22.4 wrong: rows sum to 1
def my_matrix(w, Q):
    return np.minimum(w[:, None] * Q, (w[:, None] * Q).T) / w[:, None]


# %% 22.4 wrong: Hastings ratio is missing
def my_matrix(w, Q):
    P = Q * np.minimum(1, np.outer(1 / w, w))
    return P + np.diag(1 - P.sum(axis=1))


# %% 22.5 right
def my_counts(log_f, n, rng):
    x, path = 0, []
    for u, v in rng.random((n, 2)):
        y = abs(x + (1 if u < 0.5 else -1))
        forward, back = 1 if x == 0 else 0.5, 1 if y == 0 else 0.5
        if v * forward < math.exp(log_f(y) - log_f(x)) * back:
            x = y
        path.append(x)
    return path


# %% 22.5 wrong: need a Hastings ratio
def my_counts(log_f, n, rng):
    x, path = 0, []
    for u, v in rng.random((n, 2)):
        y = abs(x + (1 if u < 0.5 else -1))
        if v < math.exp(log_f(y) - log_f(x)):
            x = y
        path.append(x)
    return path


# %% 22.5 wrong: record the old state again
def my_counts(log_f, n, rng):
    x, path = 0, []
    while len(path) < n:
        y = abs(x + (1 if rng.random() < 0.5 else -1))
        forward, back = 1 if x == 0 else 0.5, 1 if y == 0 else 0.5
        if rng.random() * forward < math.exp(log_f(y) - log_f(x)) * back:
            x = y
            path.append(x)
    return path


# %% 22.6 right
def my_pairs(n, rng):
    x, path = 1, []
    for a, b in -np.log(1 - rng.random((n, 2))):
        y = a / (1 + x)
        x = b / (1 + y)
        path.append((x, y))
    return np.array(path)


# %% 22.6 wrong: given the new x
def my_pairs(n, rng):
    x, y, path = 1, 1, []
    for _ in range(n):
        x, y = rng.exponential(1 / (1 + y)), rng.exponential(1 / (1 + x))
        path.append((x, y))
    return np.array(path)


# %% 22.6 wrong: NumPy wants the mean
def my_pairs(n, rng):
    y, path = 1, []
    for _ in range(n):
        x = rng.exponential(1 + y)
        y = rng.exponential(1 + x)
        path.append((x, y))
    return np.array(path)


# %% 22.11 right
def my_tempered(log_f, n, rng):
    T, x, path = [1, 6, 36], [0.0, 0.0, 0.0], []
    for _ in range(n):
        for i in range(3):
            y = rng.normal(x[i], 2.4 * T[i] ** 0.5)
            if rng.exponential(T[i]) > log_f(x[i]) - log_f(y):
                x[i] = y
        i = rng.integers(2)
        a, b = log_f(x[i]), log_f(x[i + 1])
        if rng.exponential() > a / T[i] + b / T[i + 1] - b / T[i] - a / T[i + 1]:
            x[i], x[i + 1] = x[i + 1], x[i]
        path.append(x[0])
    return path


# %% 22.11 wrong: too low
def my_tempered(log_f, n, rng):  # every swap is accepted
    T, x, path = [1, 6, 36], [0.0, 0.0, 0.0], []
    for _ in range(n):
        for i in range(3):
            y = rng.normal(x[i], 2.4 * T[i] ** 0.5)
            if rng.exponential(T[i]) > log_f(x[i]) - log_f(y):
                x[i] = y
        i = rng.integers(2)
        x[i], x[i + 1] = x[i + 1], x[i]
        path.append(x[0])
    return path


# %% 22.11 wrong: too low
def my_tempered(log_f, n, rng):  # the swap's ratio is upside down
    T, x, path = [1, 6, 36], [0.0, 0.0, 0.0], []
    for _ in range(n):
        for i in range(3):
            y = rng.normal(x[i], 2.4 * T[i] ** 0.5)
            if rng.exponential(T[i]) > log_f(x[i]) - log_f(y):
                x[i] = y
        i = rng.integers(2)
        change = (1 / T[i] - 1 / T[i + 1]) * (log_f(x[i + 1]) - log_f(x[i]))
        if rng.exponential() > change:
            x[i], x[i + 1] = x[i + 1], x[i]
        path.append(x[0])
    return path
