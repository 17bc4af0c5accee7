"""How well candidate sets serve the spectra to which they will be rescaled."""

import numpy as np
from numba import njit

from selection.arrays import Floats, Ints
from selection.codes.compatibility import NEAR_ONE
from selection.search.problem import Audience, Pool, Problem, RecordSet

# The weights keep the order of what matters. Each is the misfit that a unit of its measure is worth.
OUTSIDE_BAND = 1.0
OUTSIDE_FACTOR_LIMITS = 0.3
MEAN_DEVIATION = 0.10
WORST_DEVIATION = 0.03
PGA_OFFSET = 0.08
PGA_FREE = (0.98, 1.10)
FAR_FROM_ONE = 0.036


def audience_of(problem: Problem) -> Audience:
    """The problem's audience, or its own target alone."""
    return problem.audience or Audience(problem.target_g[None], np.array([problem.target.pga_g]), np.ones(1))


def rank(problem: Problem, members: Ints, factors: Floats) -> tuple[Floats, Floats]:
    """Each candidate's score, lower being better, and the share of the audience that it leaves outside the band."""
    pool, audience = problem.pool, audience_of(problem)
    low, high = pool.criteria.inner_band
    reciprocals = audience.sf1[:, None] / audience.psa_g
    misfit, sf2, peak, deviations = _measure(pool.psa_g, problem.target_g, reciprocals, members, factors, low)
    total = sf2 * audience.sf1
    final = total[:, :, None] * factors[:, None, :]
    limits = pool.factor_limits[:, members][:, :, None, :]
    beyond = ((final < limits[0] - 1e-9) | (final > limits[1] + 1e-9)).any(axis=2).mean(axis=1)
    outside = (peak > high).mean(axis=1)
    pga = total * (pool.pga_g[members] * factors).mean(axis=1)[:, None] / audience.pga_g
    score = (
        misfit.mean(axis=1)
        + OUTSIDE_BAND * outside
        + MEAN_DEVIATION * deviations.mean(axis=1)
        + WORST_DEVIATION * deviations.max(axis=1)
        + PGA_OFFSET * np.abs(pga - pga.clip(*PGA_FREE)).mean(axis=1)
    )
    if pool.criteria.stand_in:
        return score, outside
    far = ((final < NEAR_ONE[0]) | (final > NEAR_ONE[1])).mean(axis=(1, 2))
    return score + OUTSIDE_FACTOR_LIMITS * beyond + FAR_FROM_ONE * far, outside


def serves_all(pool: Pool, record_set: RecordSet, audience: Audience) -> bool:
    """Whether rescaling brings the set within the band and the factor limits for the whole audience."""
    rows, factors = [pool.records.index(record) for record in record_set.records], np.array(record_set.factors)
    ratios = (pool.psa_g[rows] * factors[:, None]).mean(axis=0) * audience.sf1[:, None] / audience.psa_g
    (low, high), (least, most) = pool.criteria.inner_band, pool.factor_limits[:, rows]
    sf2 = np.maximum(1, low / ratios.min(axis=1))
    final = np.outer(sf2 * audience.sf1, factors)
    limited = pool.criteria.stand_in or ((final >= least - 1e-9) & (final <= most + 1e-9)).all()
    return bool(limited and (sf2 * ratios.max(axis=1) <= high).all())


@njit(cache=True, nogil=True)
def _measure(
    psa_g: Floats, target_g: Floats, reciprocals: Floats, members: Ints, factors: Floats, floor: float
) -> tuple[Floats, Floats, Floats, Floats]:
    """Misfit, SF2 and the highest ratio for each candidate and listener, and each member's δ from the target."""
    (candidates, count), (listeners, periods) = members.shape, reciprocals.shape
    by_period = np.ascontiguousarray(reciprocals.T)
    misfit, peak = np.zeros((candidates, listeners)), np.zeros((candidates, listeners))
    sf2, deviations = np.ones((candidates, listeners)), np.zeros((candidates, count))
    for c in range(candidates):
        mean, least = np.zeros(periods), np.full(listeners, np.inf)
        for slot in range(count):
            for p in range(periods):
                scaled = factors[c, slot] * psa_g[members[c, slot], p]
                mean[p] += scaled / count
                deviations[c, slot] += (scaled / target_g[p] - 1) ** 2
        for p in range(periods):
            for k in range(listeners):
                least[k] = min(least[k], mean[p] * by_period[p, k])
        for k in range(listeners):
            sf2[c, k] = max(1.0, floor / least[k])
        for p in range(periods):
            for k in range(listeners):
                ratio = mean[p] * by_period[p, k] * sf2[c, k]
                misfit[c, k] += abs(ratio - 1)
                peak[c, k] = max(peak[c, k], ratio)
    return misfit / periods, sf2, peak, np.sqrt(deviations / periods)
