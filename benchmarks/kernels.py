"""Spectra and the oscillator, beside their peers, on one thread unless said otherwise."""

import eqsig
import gmspy
import numpy as np
import pyrotd

from benchmarks.common import library, median_s, seconds, show
from selection import Oscillator, respond, response_spectrum, rotd_spectra
from selection.threads import in_threads

SAMPLES, DT_S = 8000, 0.005
PERIODS_S = np.geomspace(0.01, 10, 400)


def run() -> None:
    held = library()
    x, y = (np.resize(held.trace(held.record(f"RSN765:{name}")).acceleration_g, SAMPLES) for name in ("H1", "H2"))
    pyrotd.processes = 1
    ours = median_s(lambda: response_spectrum(x, DT_S, PERIODS_S), 21)
    show("Spectrum, 8,000 samples at 400 periods from 0.01 to 10 s", f"{1000 * ours:.2f} ms")
    for name, peer in {
        "gmspy": lambda: gmspy.elas_resp_spec(DT_S, x, PERIODS_S.copy(), 0.05, method="nigam_jennings", n_jobs=0),
        "pyrotd": lambda: pyrotd.calc_spec_accels(DT_S, x, 1 / PERIODS_S),
        "eqsig": lambda: eqsig.sdof.pseudo_response_spectra(x, DT_S, PERIODS_S, 0.05),
    }.items():
        theirs = median_s(peer, 3)
        show(f"  {name}", f"{1000 * theirs:.0f} ms, {theirs / ours:.0f} times ours")
    ours = median_s(lambda: rotd_spectra(x, y, DT_S, PERIODS_S))
    theirs = median_s(
        lambda: pyrotd.calc_rotated_spec_accels(DT_S, x, y, 1 / PERIODS_S, percentiles=[50], method="optimized"), 3
    )
    show("RotD50 of the pair", f"{1000 * ours:.1f} ms; pyrotd {1000 * theirs:.0f} ms, {theirs / ours:.0f} times ours")

    horizontals = [record for record in held.records if record.component != "V"][::5][:200]
    cases = [
        (trace, Oscillator(period_s=period, yield_g=float(psa) / reduction))
        for record, trace in zip(horizontals, map(held.trace, horizontals), strict=True)
        for period, psa in zip((0.5, 1.0, 1.5, 2.0), held.spectra([record], np.array([0.5, 1, 1.5, 2]))[0], strict=True)
        for reduction in np.linspace(2, 8, 40)
    ]
    respond(*cases[0])
    taken = seconds(lambda: list(in_threads(lambda case: respond(*case).peak_ductility, cases)))
    samples = np.mean([record.samples for record in horizontals])
    show(f"{len(cases):,} Bouc-Wen analyses of {samples:,.0f} samples on average, all cores", f"{taken:.1f} s")
