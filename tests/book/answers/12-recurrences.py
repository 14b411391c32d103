# %% 12.8 right
def my_backlog_waits(A, S, W1):  # the backlog is one more customer, just ahead
    return plain_lindley([0, 0, *A[1:]], [W1, *S])[1:]


# %% 12.8 wrong: has cancelled out
def my_backlog_waits(A, S, W1):
    H = W1 + np.append(0, np.cumsum(S[:-1] - A[1:]))
    return H - np.minimum.accumulate(H)


# %% 12.8 wrong: should drain away
def my_backlog_waits(A, S, W1):
    return W1 + plain_lindley_vector(A, S)


# %% 12.8 wrong: the gap after each customer
def my_backlog_waits(A, S, W1):
    H = W1 + np.append(0, np.cumsum(S - A)[:-1])
    return H - np.minimum(0, np.minimum.accumulate(H))


# %% 12.9 right
def my_two_clerks(state, Z):  # with a list of the services in progress
    time, length, area, to_arrival, *clocks = state
    lapse = min(to_arrival, *clocks)
    busy = [clock - lapse for clock in clocks if clock < math.inf]
    if 0 in busy:
        busy.remove(0)
        present, to_arrival = length - 1, to_arrival - lapse
    else:
        present, to_arrival = length + 1, Z[0]
    if len(busy) < min(present, 2):
        busy.append(Z[1])
    clocks = sorted([*busy, math.inf, math.inf])[:2]
    return [time + lapse, present, area + length * lapse, to_arrival, *clocks]


# %% 12.9 wrong: clocks in order
def my_two_clerks(state, Z):
    time, length, area, to_arrival, first, second = state
    lapse = min(to_arrival, first)
    time, area = time + lapse, area + length * lapse
    if first <= to_arrival:
        first = Z[1] if length > 2 else math.inf
        return time, length - 1, area, to_arrival - lapse, first, second - lapse
    second = Z[1] if length < 2 else second - lapse
    return time, length + 1, area, Z[0], first - lapse, second


# %% 12.9 wrong: already in service
def my_two_clerks(state, Z):
    time, length, area, to_arrival, first, second = state
    lapse = min(to_arrival, first)
    time, area = time + lapse, area + length * lapse
    if first <= to_arrival:
        clocks = Z[1] if length > 1 else math.inf, second - lapse
        return time, length - 1, area, to_arrival - lapse, *sorted(clocks)
    clocks = first - lapse, Z[1] if length < 2 else second - lapse
    return time, length + 1, area, Z[0], *sorted(clocks)


# %% 12.10 right
def my_responses(A, sizes, speeds):  # with clock times, and not workloads
    free, R = np.zeros(len(speeds)), []
    for t, size in zip(np.cumsum(A), sizes, strict=True):
        start = max(t, free.min())
        k = np.argmax(np.where(free <= start, speeds, 0))
        free[k] = start + size / speeds[k]
        R.append(free[k] - t)
    return np.array(R)


# %% 12.10 wrong: the first in the list
def my_responses(A, sizes, speeds):
    workloads, R = np.zeros(len(speeds)), []
    for gap, size in zip(A, sizes, strict=True):
        workloads = np.maximum(0, workloads - gap)
        k = workloads.argmin()
        workloads[k] += size / speeds[k]
        R.append(workloads[k])
    return R


# %% 12.10 wrong: idle longest
def my_responses(A, sizes, speeds):
    speeds, free, R = sorted(speeds, reverse=True), np.zeros(len(speeds)), []
    for t, size in zip(np.cumsum(A), sizes, strict=True):
        k = free.argmin()
        free[k] = max(t, free[k]) + size / speeds[k]
        R.append(free[k] - t)
    return R


# %% 12.11 right
def my_in_range(rng):  # all the legs at once, with waypoints by rejection
    points = rng.uniform(-50, 50, (500, 2)) @ [1, 1j]
    points = points[abs(points) < 50]
    legs = abs(np.diff(points)) / rng.uniform(0.1, 2, len(points) - 1)
    T = np.cumsum([0, *np.column_stack([legs, np.full_like(legs, 60)]).flat])
    seen = np.interp(np.arange(1, 201) * 100, T, np.repeat(points, 2)[1:])
    return np.mean(abs(seen) < 25)


# %% 12.11 wrong: Does yours rest?
def my_in_range(rng):
    T, M, _ = plain_waypoint(
        lambda: plain_in_disc(50, rng), lambda: rng.uniform(0.1, 2), 20_000
    )
    looks = range(100, 20_001, 100)
    return np.mean([math.hypot(*plain_position(t, T, M)) < 25 for t in looks])


# %% 12.11 wrong: the share of waypoints
def my_in_range(rng):
    return np.mean([math.hypot(*plain_in_disc(50, rng)) < 25 for _ in range(150)])


# %% 12.11 wrong: needs a root
def my_in_range(rng):
    points = 50 * rng.random(400) * np.exp(2j * np.pi * rng.random(400))
    legs = abs(np.diff(points)) / rng.uniform(0.1, 2, len(points) - 1)
    T = np.cumsum([0, *np.column_stack([legs, np.full_like(legs, 60)]).flat])
    seen = np.interp(np.arange(1, 201) * 100, T, np.repeat(points, 2)[1:])
    return np.mean(abs(seen) < 25)
