from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from selection import Criteria, Hazard, Library, ntc_target
from selection.search import STRATEGIES
from selection.search.diagnosis import no_set_error
from selection.search.problem import Pool, Problem

TARGET = ntc_target(Hazard(0.15, 2.45, 0.3))


def ratios(library, found, criteria):
    psa = library.spectra(found.records, criteria.periods_s) * np.array(found.factors)[:, None]
    return psa / TARGET.psa_g(criteria.periods_s)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("seed", range(3))
def test_every_constraint_holds(library, strategy, seed):
    criteria = Criteria(
        count=5 + seed,
        period_range_s=(0.153, 1.507),
        magnitude_range=(5.5, 7.0),
        distance_range_km=(10, 80),
        factor_range=(0.4, 3.0),
        firm_factors=True,
        max_deviation=0.4,
    )
    sets = STRATEGIES[strategy](Problem(Pool(library, criteria), TARGET, seed, keep=3))
    assert len({found.records for found in sets}) == 3
    for found in sets:
        each = ratios(library, found, criteria)
        assert 0.905 - 1e-9 <= each.mean(axis=0).min() <= each.mean(axis=0).max() <= 1.295
        assert len({r.event for r in found.records}) == criteria.count
        assert all(5.5 <= r.magnitude <= 7 and 10 <= r.distance_km <= 80 and r.component != "V" for r in found.records)
        assert 0.4 - 1e-9 <= min(found.factors) <= max(found.factors) <= 3 + 1e-9
        assert np.sqrt(((each - 1) ** 2).mean(axis=1)).max() <= 0.4 + 1e-9


def test_ascona_finds_the_best_set_of_a_small_library(library):
    rows = [i for i, r in enumerate(library.records) if r.component == "H1" and int(r.recording[1:]) % 2 == 0][:14]
    small = Library(library.store, tuple(library.records[i] for i in rows), library.stored_psa_g[rows])
    criteria = Criteria(count=4, max_deficit=0.3, factor_range=(0.01, 100), small_event_max_factor=100)
    scaled = (
        small.spectra(small.records, criteria.periods_s)
        * 0.15
        / small.stored_psa_g[:, :1]
        / TARGET.psa_g(criteria.periods_s)
    )
    means = [scaled[list(chosen)].mean(axis=0) for chosen in combinations(range(14), 4)]
    best = min(np.abs(mean - 1).mean() for mean in means if mean.min() >= 0.705 and mean.max() <= 1.295)
    (found,) = STRATEGIES["ascona"](Problem(Pool(small, criteria), TARGET, scaling_period_s=0.0))
    assert np.abs(ratios(small, found, criteria).mean(axis=0) - 1).mean() == pytest.approx(best)


def test_swaps_fit_better_than_ascona(library):
    criteria = Criteria()
    misfit = {
        name: np.abs(
            ratios(library, search(Problem(Pool(library, criteria), TARGET))[0], criteria).mean(axis=0) - 1
        ).mean()
        for name, search in STRATEGIES.items()
    }
    assert misfit["swaps"] < 0.7 * misfit["ascona"]


def test_a_failure_names_a_limit_that_works_when_relaxed(library):
    criteria = Criteria(factor_range=(0.99, 1.01), firm_factors=True)
    problem = Problem(Pool(library, criteria), ntc_target(Hazard(0.9, 2.45, 0.3)))
    assert STRATEGIES["swaps"](problem) == []
    assert "wider factor limits" in str(no_set_error(problem))
    assert STRATEGIES["swaps"](replace(problem, pool=Pool(library, replace(criteria, firm_factors=False))))


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_an_empty_pool_gives_no_set(library, strategy):
    assert STRATEGIES[strategy](Problem(Pool(library, Criteria(magnitude_range=(9, 10))), TARGET)) == []
