"""Dehghani and Tremblay's comparison on the shared records. The disaggregation is made up: it is no site's."""

from collections import defaultdict
from itertools import product

import numpy as np

from benchmarks.common import grid, library
from selection import Oscillator, Specification, ntc_target, read_disaggregation, respond, select
from selection.scenarios.allocation import ALLOCATIONS

PERIODS_S, COUNTS, SCALINGS, REDUCTION = (0.5, 1.0, 1.5, 2.0), (10, 20, 40), ("t1", "mse", "lma"), 4.8


def made_up_disaggregation() -> bytes:
    """A bell around magnitude 6 at 15 km for the PGA, and another around 6.6 at 25 km for 1 s."""
    magnitude, distance = (axis.ravel() for axis in np.meshgrid(np.arange(5.125, 7.2, 0.25), np.arange(5, 60, 10)))
    rows = ["period,magnitude,distance,contribution"]
    for period, (m, r) in {0: (6.0, 15), 1: (6.6, 25)}.items():
        bell = np.exp(-(((magnitude - m) / 0.7) ** 2) - ((distance - r) / 22) ** 2)
        rows += [
            f"{period},{a},{b},{100 * c / bell.sum():.5f}" for a, b, c in zip(magnitude, distance, bell, strict=True)
        ]
    return "\n".join(rows).encode()


def run() -> None:
    target = ntc_target(grid().hazard_at(13.398, 42.349, 2475).hazard, "B")
    bins, figures = read_disaggregation(made_up_disaggregation()), defaultdict(list)
    for allocation, count, scaling, period in product(ALLOCATIONS, COUNTS, SCALINGS, PERIODS_S):
        spec = Specification(
            target=target,
            soil="B",
            search="dominant",
            disaggregation=bins,
            allocation=allocation,
            count=count,
            scaling=scaling,
            t1_s=period,
            period_range_s=(0.1, 3.0),
            independent=False,
        )
        oscillator = Oscillator(period_s=period, yield_g=target.at(period) / REDUCTION)
        responses = [
            respond(library().trace(m.records[0]).scaled(m.factors[0]), oscillator)
            for m in select(library(), spec).sets[0].members
        ]
        values = np.array([(each.peak_ductility, each.cumulative_ductility) for each in responses])
        figures[scaling].append([values[:, 0].mean(), *(values.std(axis=0, ddof=1) / values.mean(axis=0))])
    print("Made-up disaggregation; 48 sets for each scaling (S1-S4; 10, 20, 40 records; four periods).")
    print("| Scaling | Mean peak ductility | Its COV, median (range) | COV of cumulative ductility, median |")
    for scaling, rows in figures.items():
        mean, peak, cumulative = np.transpose(rows)
        print(
            f"| {scaling} | {mean.mean():.1f} | {np.median(peak):.0%} ({peak.min():.0%}-{peak.max():.0%}) | "
            f"{np.median(cumulative):.0%} |"
        )
