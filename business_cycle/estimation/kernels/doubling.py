"""A short cut to the first-order rules, several times faster than QZ, for the millions of solves in an estimation.

With x the states and f the expectations in the equations that have a lead, one quarter of the model reads

    x' = E x + G f'        f = H x + F f'

Chaining that with itself gives the same form for two quarters, then four, and so on. E then grows as the largest root
that should be stable, and F as the inverse of the smallest that should not. Both vanish exactly when the Blanchard-Kahn
conditions hold, and H is then the stable manifold. Any doubtful case is left to QZ.
"""

import math

import numpy as np

from olg_support.arrays import Floats, Integers
from olg_support.compilation import kernel

UNIQUE, INDETERMINATE, EXPLOSIVE, DOUBTFUL = 0, 1, 2, 3
# 2^19 quarters settle any root more than about 4e-5 from one.
MOST_DOUBLINGS = 19
VANISHED, EXPLODED = math.log(1e-7), math.log(1e9)
SMALLEST_PIVOT = 1e-9
LARGEST_RESIDUAL = 1e-10


@kernel
def _subtract(target: Floats, weight: float, source: Floats) -> None:
    for column in range(len(target)):
        target[column] -= weight * source[column]


@kernel
def _eliminate(system: Floats) -> bool:
    """Turn [A, B] into [., A^-1 B], skipping the zeros of a sparse A. False if A is near singular."""
    size, width = system.shape
    pivot_row = np.empty(width)
    for step in range(size):
        best = step
        for row in range(step + 1, size):
            if abs(system[row, step]) > abs(system[best, step]):
                best = row
        if not abs(system[best, step]) > SMALLEST_PIVOT:
            return False
        inverse = 1.0 / system[best, step]
        for column in range(width):
            pivot_row[column] = system[best, column] * inverse
            system[best, column] = system[step, column]
        for column in range(width):
            system[step, column] = pivot_row[column]
        for row in range(size):
            weight = system[row, step]
            if weight != 0.0 and row != step:
                for column in range(width):
                    system[row, column] -= weight * pivot_row[column]
    return True


@kernel
def _block(matrix: Floats, rows: Integers, first: int | np.int64, count: int) -> Floats:
    block = np.empty((len(rows), count))
    for row in range(len(rows)):
        source = rows[row]
        for column in range(count):
            block[row, column] = matrix[source, np.uint64(first + column)]  # Unsigned indices vectorise.
    return block


@kernel
def _add_product(target: Floats, weight: float, left: Floats, right: Floats) -> None:
    _subtract(target.reshape(-1), -weight, (left @ right).reshape(-1))


@kernel
def _normalise(matrix: Floats) -> float:
    """Scale to unit length, which keeps powers from overflowing. Returns the log of the length before."""
    entries = matrix.reshape(-1)
    length = math.sqrt(np.dot(entries, entries)) + 1e-150
    scale = 1.0 / length
    for index in range(len(entries)):
        entry = entries[index] * scale
        entries[index] = 0.0 if abs(entry) < 1e-100 else entry  # Subnormal numbers are slow.
    return math.log(length)


@kernel
def _inverse_feedback(manifold: Floats, reach: Floats) -> Floats:
    """(I - H G)^-1, or NaN."""
    size = len(manifold)
    product, system = manifold @ reach, np.zeros((size, 2 * size))
    for row in range(size):
        for column in range(size):
            system[row, column] = -product[row, column]
        system[row, row] += 1.0
        system[row, size + row] = 1.0
    if not _eliminate(system):
        system.fill(math.nan)
    return _block(system, np.arange(size), size, size)


@kernel
def _double(ahead: Floats, reach: Floats, manifold: Floats, back: Floats) -> int:
    """Double E, G, H and F until the verdict is plain. `manifold` is updated in place."""
    log_ahead, log_back = _normalise(ahead), _normalise(back)
    for _ in range(MOST_DOUBLINGS):
        inverse = _inverse_feedback(manifold, reach)
        from_state, from_future = (inverse @ manifold) @ ahead, inverse @ back
        weight = math.exp(min(log_ahead + log_back, 600.0))
        middle = ahead.copy()
        _add_product(middle, 1.0, reach, from_state)
        _add_product(manifold, weight, back, from_state)
        _add_product(reach, weight, ahead, reach @ from_future)
        ahead, back = ahead @ middle, back @ from_future
        log_ahead, log_back = 2 * log_ahead + _normalise(ahead), 2 * log_back + _normalise(back)
        if log_ahead < VANISHED and log_back < VANISHED:
            return UNIQUE
        if log_ahead < VANISHED and log_back > EXPLODED:
            return INDETERMINATE
        if log_back < VANISHED and log_ahead > EXPLODED:
            return EXPLOSIVE
    return DOUBTFUL


@kernel
def solve_rules(jacobian: Floats, states: Integers, forward: Integers, offset: Floats) -> tuple[int, Floats]:
    """The verdict, and each variable's response to the lagged states and then to the shocks.

    Expectations are measured from `offset` @ x, an arbitrary matrix that makes today's coefficients invertible.
    """
    size, count, leads = len(jacobian), len(states), len(forward)
    known = count + jacobian.shape[1] - 3 * size
    everything, start = np.arange(size), np.int64(0)  # A literal 0 would compile `_block` a second time.
    now, lead = _block(jacobian, everything, size, size), _block(jacobian, forward, 2 * size, size)
    # Columns: today's variables, the states, the shocks, and next quarter's expectations.
    system = np.zeros((size, size + known + leads))
    for row in range(size):
        for column in range(size):
            system[row, column] = now[row, column]
        for column in range(known):
            source = states[column] if column < count else 3 * size + column - count
            system[row, size + column] = -jacobian[row, source]
    pushes = _block(system, everything, size, known)
    for row in range(leads):
        system[forward[row], size + known + row] = -1.0
        for column in range(count):
            system[forward[row], states[column]] += offset[row, column]
    if not _eliminate(system):
        return DOUBTFUL, pushes

    responses = _block(system, everything, size, known + leads)
    rules, from_future = _block(responses, everything, start, known), _block(responses, everything, known, leads)
    manifold, reach = lead @ _block(responses, everything, start, count), _block(responses, states, known, leads)
    _subtract(manifold.reshape(-1), 1.0, offset.reshape(-1))
    verdict = _double(_block(responses, states, start, count), reach.copy(), manifold, lead @ from_future)
    if verdict != UNIQUE:
        return verdict, rules
    expectations = (_inverse_feedback(manifold, reach) @ manifold) @ _block(responses, states, start, known)
    _add_product(rules, 1.0, from_future, expectations)

    # The rules must satisfy the model itself, whatever rounding did on the way.
    _add_product(pushes, -1.0, now, rules)
    expected = (lead @ _block(rules, everything, start, count)) @ _block(rules, states, start, known)
    for row in range(leads):
        _subtract(pushes[forward[row]], 1.0, expected[row])
    errors, entries = pushes.reshape(-1), rules.reshape(-1)
    is_accurate = np.dot(errors, errors) < LARGEST_RESIDUAL**2 * np.dot(entries, entries)
    return (UNIQUE if is_accurate else DOUBTFUL), rules
