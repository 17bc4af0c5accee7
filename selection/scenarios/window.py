"""A window of magnitude and distance, and the steps by which it widens."""

from collections.abc import Iterator
from dataclasses import dataclass

from selection.codes.criteria import Range
from selection.messages import Text, text

# Added to the top of magnitude and distance, then taken from their bottom. As in SCALCONA, larger and farther
# earthquakes come first: they govern the long periods, which a disaggregation of PGA does not show.
_STEPS = (
    (0, 0, 0, 0),
    (0.5, 20, 0, 0),
    (1, 50, 0, 0),
    (1.5, 100, 0, 0),
    (1.5, 100, 0.5, 20),
    (2, 150, 1, 50),
    (3, 200, 2, 200),
)
LARGEST_MAGNITUDE = 8.0


@dataclass(frozen=True)
class Window:
    magnitude_range: Range
    distance_range_km: Range
    steps: int = 0
    """How many times the disaggregation's own range was widened."""

    def widenings(self) -> Iterator["Window"]:
        (m0, m1), (r0, r1) = self.magnitude_range, self.distance_range_km
        for step, (larger, farther, smaller, nearer) in enumerate(_STEPS):
            magnitudes = round(max(m0 - smaller, min(m0, 4)), 6), round(min(m1 + larger, max(m1, LARGEST_MAGNITUDE)), 6)
            yield Window(magnitudes, (round(max(r0 - nearer, 0), 6), round(r1 + farther, 6)), step)

    @property
    def note(self) -> Text:
        (m0, m1), (r0, r1) = self.magnitude_range, self.distance_range_km
        return text(
            "From the disaggregation, records were taken within magnitude {m0:g}–{m1:g} and {r0:g}–{r1:g} km. Steps of "
            "widening needed for a compatible set: {steps}.",
            m0=float(m0),
            m1=float(m1),
            r0=float(r0),
            r1=float(r1),
            steps=self.steps,
        )
