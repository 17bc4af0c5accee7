"""The swap kernel: local search for a set and its factors, on the Gram matrix of the candidates' spectra.

With r the candidates' spectra over the target, f their factors and n the set's size, it lowers

    |Σ f r / n − 1|²  +  scatter · Σ |f r − 1|² / n  +  Σ cost / n

where |·|² is a weighted mean square over the periods. For one slot at a time this is a parabola in the factor of each
possible newcomer, so a swap is priced in a few operations, whatever the number of periods.
"""

import numpy as np
from numba import njit

from selection.arrays import Bools, Floats, Ints
from selection.search.draws import State, draw_below, draw_set

SWEEPS = 10
STARTS_PER_CHAIN = 12
"""A chain begins with a random set, then restarts from its best with some members redrawn."""


def best_distinct(objectives: Floats, members: Ints, most: int) -> Ints:
    """The starts that reached the best sets, each set once."""
    order = np.argsort(objectives, kind="stable")
    order = order[np.isfinite(objectives[order])]
    _, firsts = np.unique(np.sort(members[order], axis=1), axis=0, return_index=True)
    return order[np.sort(firsts)[:most]]


@njit(cache=True, nogil=True)
def gram_matrix(ratios: Floats, weights: Floats) -> Floats:
    """Summed in a fixed order, unlike BLAS, so that the result does not depend on threads."""
    columns = np.ascontiguousarray(ratios.T)
    gram = np.zeros((len(ratios), len(ratios)))
    for i in range(len(ratios)):
        row = gram[i]
        for period in range(len(weights)):
            column, weighted = columns[period], weights[period] * ratios[i, period]
            for j in range(i + 1):
                row[j] += weighted * column[j]
        for j in range(i):
            gram[j, i] = row[j]
    return gram


@njit(cache=True, nogil=True)
def descend(
    state: State,
    gram: Floats,
    means: Floats,
    bounds: Floats,
    costs: Floats,
    clashes: Bools,
    count: int,
    starts: int,
    scatter: float,
) -> tuple[Floats, Ints, Floats]:
    """The objective, members and factors reached from each start. A start with no valid set has infinite objective."""
    objectives = np.full(starts, np.inf)
    members = np.zeros((starts, count), np.int64)
    factors = np.ones((starts, count))
    curvature = np.diag(gram) * (1 / count + scatter)
    best = -1
    for start in range(starts):
        chosen, scale = members[start], factors[start]
        kept = 0
        if best >= 0 and start % STARTS_PER_CHAIN:
            kept, shift = count - 2 - draw_below(state, 2), draw_below(state, count)
            for slot in range(kept):
                chosen[slot] = members[best, (slot + shift) % count]
                scale[slot] = factors[best, (slot + shift) % count]
        else:
            best = -1
        if not draw_set(state, clashes, chosen, kept):
            continue
        for slot in range(kept, count):
            scale[slot] = min(max(1 / means[chosen[slot]], bounds[0, chosen[slot]]), bounds[1, chosen[slot]])
        _sweep(gram, means, curvature, bounds, costs, clashes, chosen, scale, scatter)
        objectives[start] = _objective(gram, means, costs, chosen, scale, scatter)
        if best < 0 or objectives[start] < objectives[best]:
            best = start
    return objectives, members, factors


@njit(cache=True, nogil=True, error_model="numpy")
def _sweep(
    gram: Floats,
    means: Floats,
    curvature: Floats,
    bounds: Floats,
    costs: Floats,
    clashes: Bools,
    chosen: Ints,
    scale: Floats,
    scatter: float,
) -> None:
    """Replace each member in turn by the best newcomer at its best factor, until none changes."""
    size, count = len(means), len(chosen)
    low, high = bounds[0], bounds[1]
    pull = means * (1 + scatter)
    blocked, gain = np.zeros(size), np.empty(size)
    for slot in range(count):
        _account(gram[chosen[slot]], clashes[chosen[slot]], scale[slot] / count, 1.0, pull, blocked)
    unchanged = 0
    for step in range(SWEEPS * count):
        slot = step % count
        _account(gram[chosen[slot]], clashes[chosen[slot]], scale[slot] / count, -1.0, pull, blocked)
        for j in range(size):
            factor = min(max(pull[j] / curvature[j], low[j]), high[j])
            gain[j] = factor * (curvature[j] * factor - 2 * pull[j]) + costs[j] + 1e30 * blocked[j]
        winner = chosen[slot]
        least = gain[winner]
        for j in range(size):
            if gain[j] < least:
                winner, least = j, gain[j]
        unchanged = unchanged + 1 if winner == chosen[slot] else 0
        chosen[slot] = winner
        scale[slot] = min(max(pull[winner] / curvature[winner], low[winner]), high[winner])
        _account(gram[winner], clashes[winner], scale[slot] / count, 1.0, pull, blocked)
        if unchanged >= 2 * count:
            break


@njit(cache=True, nogil=True, inline="always")
def _account(gram_row: Floats, clash_row: Bools, share: float, sign: float, pull: Floats, blocked: Floats) -> None:
    for j in range(len(pull)):
        pull[j] -= sign * share * gram_row[j]
        blocked[j] += sign * clash_row[j]


@njit(cache=True, nogil=True)
def _objective(gram: Floats, means: Floats, costs: Floats, chosen: Ints, scale: Floats, scatter: float) -> float:
    count = len(chosen)
    total = 1.0 + scatter
    for a in range(count):
        i, f = chosen[a], scale[a]
        total += (costs[i] + scatter * f * f * gram[i, i] - 2 * (1 + scatter) * f * means[i]) / count
        for b in range(count):
            total += f * scale[b] * gram[i, chosen[b]] / count**2
    return total
