"""The elastic spectrum and the return periods of the Italian building code, NTC 2018 §2.4 and §3.2."""

import math
from dataclasses import dataclass
from functools import partial

from selection.arrays import Floats
from selection.codes.target import Target, four_branches
from selection.messages import InputError

USE_COEFFICIENTS = {"I": 0.7, "II": 1.0, "III": 1.5, "IV": 2.0}
EXCEEDANCE_PROBABILITIES = {"SLO": 0.81, "SLD": 0.63, "SLV": 0.10, "SLC": 0.05}
SHORTEST_REFERENCE_PERIOD_YEARS = 35.0
RETURN_PERIOD_RANGE = (30.0, 2475.0)


@dataclass(frozen=True)
class Hazard:
    """The three parameters of the spectrum on flat rock."""

    ag_g: float
    f0: float
    tc_star_s: float


def rock_spectrum(periods_s: Floats, ag_g: Floats | float, f0: Floats | float, tc_star_s: Floats | float) -> Floats:
    """Se in g on flat rock at 5% damping (eq. 3.2.2). The arguments broadcast, to serve many nodes at once."""
    return four_branches(periods_s, ag_g, ag_g * f0, (tc_star_s / 3, tc_star_s, 4 * ag_g + 1.6))


def ntc_target(hazard: Hazard) -> Target:
    """The horizontal elastic spectrum."""
    spectrum = partial(rock_spectrum, ag_g=hazard.ag_g, f0=hazard.f0, tc_star_s=hazard.tc_star_s)
    return Target("ntc2018", spectrum, hazard.tc_star_s)


@dataclass(frozen=True)
class DesignBasis:
    """Nominal life VN, use class and limit state, which together give the return period."""

    nominal_life_years: float
    use_class: str
    limit_state: str

    def __post_init__(self) -> None:
        if not 1 <= self.nominal_life_years <= 1000:
            raise InputError("The nominal life must be from 1 to 1000 years.")
        if self.use_class not in USE_COEFFICIENTS:
            raise InputError("The use class must be I, II, III or IV.")
        if self.limit_state not in EXCEEDANCE_PROBABILITIES:
            raise InputError("The limit state must be SLO, SLD, SLV or SLC.")

    @property
    def use_coefficient(self) -> float:
        return USE_COEFFICIENTS[self.use_class]

    @property
    def reference_period_years(self) -> float:
        return max(self.nominal_life_years * self.use_coefficient, SHORTEST_REFERENCE_PERIOD_YEARS)

    @property
    def unbounded_return_period(self) -> float:
        return -self.reference_period_years / math.log(1 - EXCEEDANCE_PROBABILITIES[self.limit_state])

    @property
    def return_period(self) -> float:
        """TR in years, held to the range that the hazard study covers."""
        low, high = RETURN_PERIOD_RANGE
        return min(max(self.unbounded_return_period, low), high)
