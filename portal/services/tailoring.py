"""Tailored selection, from its fields to the same kind of result as a zone's set."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from portal.errors import NotFoundError
from portal.models import Dataset, Job
from portal.services import datasets
from portal.services.fields import Fields, given
from portal.services.layers import publication_key
from portal.services.results import Comparison, Ductility, Motion, Result, shown_periods
from portal.services.specifications import Request, parse_request
from portal.wording import text_from_json, text_to_json
from selection.arrays import Floats
from selection.codes.target import spectral_deviation
from selection.messages import InputError, Text, text
from selection.records.library import Library
from selection.records.record import Record
from selection.records.trace import Trace
from selection.response.bouc_wen import Oscillator, respond
from selection.store import with_tuples
from selection.tailored.assessment import Assessment
from selection.tailored.bands import MEASURE_NAMES
from selection.tailored.members import Member, spectra_of
from selection.tailored.selecting import Selection, select
from selection.tailored.specification import Specification

VISITOR_SECONDS, VISITOR_SETS = 20, 1000
_SCOPES = {
    "1": text("One horizontal component, for soil {soil}. It is not input for a 3D model."),
    "2": text("Pairs of horizontal components, for soil {soil}."),
    "3": text("Two horizontal components and the vertical, for soil {soil}."),
    "vertical": text("The vertical component alone."),
}


@dataclass(frozen=True)
class Tailored:
    request: Request
    library: Dataset
    selection: Selection

    def result(self, number: int = 1) -> Result:
        if not 1 <= number <= len(self.selection.sets):
            raise NotFoundError("There is no set {number}.", number=number)
        return result_of(self.request, self.selection.sets[number - 1], self.selection.notes, self.library)


def parse_for_visitor(fields: Fields) -> Request:
    request = parse_request(fields)
    if request.spec.time_limit_s > VISITOR_SECONDS or request.spec.sets > VISITOR_SETS:
        raise InputError(
            "The portal searches for at most {seconds} s and {sets} sets. The command has no such limit.",
            seconds=VISITOR_SECONDS,
            sets=VISITOR_SETS,
        )
    return request


def for_library(spec: Specification) -> Specification:
    """The stand-in records are strong motions from soil, so our default classes and factors would leave none."""
    if not datasets.current(Dataset.RECORDS).demo:
        return spec
    return replace(
        spec, site_classes=spec.site_classes or ("A", "B", "C", "D"), factor_range=spec.factor_range or (0.001, 1000)
    )


def tailor(request: Request) -> Tailored:
    library = datasets.current(Dataset.RECORDS)
    return Tailored(request, library, select(datasets.library(library.blob), for_library(request.spec)))


def keep(tailored: Tailored, form: Mapping[str, str]) -> str:
    """Store the sets for a day, so that the page and its downloads show the very same. Returns their token."""
    spec = tailored.selection.sets[0].spec
    arguments = {
        "form": dict(form),
        "inputs": {**tailored.request.inputs, "publication": publication_key()},
        "library": tailored.library.pk,
        "used": {name: getattr(spec, name) for name in ("magnitude_range", "distance_range_km", "factor_range")},
        "sets": [[[[r.id for r in m.records], m.factors] for m in found.members] for found in tailored.selection.sets],
        "notes": [text_to_json(note) for note in tailored.selection.notes],
    }
    return str(Job.objects.create(kind="selection", status=Job.DONE, arguments=arguments).token)


def kept(token: str) -> tuple[Tailored, dict[str, str]]:
    job = Job.objects.filter(kind="selection", token=token).first()
    if job is None:
        raise NotFoundError("There is no such selection. Selections are kept for one day.")
    stored, row = job.arguments, Dataset.objects.get(pk=job.arguments["library"])
    request, library = parse_request(Fields(stored["inputs"])), datasets.library(row.blob)
    spec = replace(request.spec, **with_tuples(stored["used"]))
    spectra = spectra_of(library, spec.target.damping)
    sets = [
        Assessment(
            tuple(Member(tuple(map(library.record, ids)), tuple(factors)) for ids, factors in members), spec, spectra
        )
        for members in stored["sets"]
    ]
    return Tailored(request, row, Selection(sets, tuple(map(text_from_json, stored["notes"])))), stored["form"]


def result_of(
    request: Request, found: Assessment, notes: Sequence[Text] = (), library: Dataset | None = None
) -> Result:
    spec, shown = found.spec, [pair for pair in zip(found.bands, found.fits, strict=True) if not pair[0].is_pga]
    periods = shown_periods(*(band.periods_s for band, _ in shown))
    comparisons = tuple(
        Comparison(
            band.name if index else "vertical" if band.measure == "vertical" else "horizontal",
            MEASURE_NAMES[band.measure],
            fit,
            band.target_g(periods),
            found.curves_g(band.measure, periods),
        )
        for index, (band, fit) in enumerate(shown)
    )
    motions = tuple(motion for member in found.members for motion in _motions(found, member, periods))
    summary = found.summary
    facts = [
        *request.facts,
        *([(text("Search"), spec.search), (text("Scaling"), spec.scaled_by)] if library else []),
        (text("Mean magnitude"), summary["mean_magnitude"]),
        (text("Mean distance (km)"), summary["mean_distance_km"]),
        (text("Mean factor"), summary["mean_factor"]),
    ]
    return Result(
        target=spec.vertical_target if spec.components == "vertical" and spec.vertical_target else spec.target,
        periods_s=periods,
        motions=motions,
        comparisons=comparisons,
        checks=found.checks,
        scope=Text(_SCOPES[spec.components].template, {"soil": spec.soil}),
        datasets=(*request.datasets, *([library] if library else [])),
        inputs={name: value for name, value in request.inputs.items() if name != "publication"},
        notes=(*request.notes, *notes, *_notes(found)),
        rule=spec.rule,
        site=request.question.site if request.question else None,
        level=request.question.level if request.question else None,
        hazard=request.hazard,
        spec=spec,
        facts=tuple(facts),
        extra={"components": spec.components, **{k: v for k, v in summary.items() if k.startswith("m")}},
        ductility=_ductility(Fields(request.inputs), spec, motions),
    )


def _motions(found: Assessment, member: Member, periods_s: Floats) -> list[Motion]:
    spec, longest = found.spec, max(record.samples for record in member.records)
    motions = []
    for position, (record, factor) in enumerate(zip(member.records, member.factors, strict=True)):
        vertical = spec.vertical_target if position == 2 or spec.components == "vertical" else None
        judged = found.bands[-1 if vertical else 0].periods_s
        psa = found.spectra.of([record], periods_s)[0] * factor
        deviation = float(spectral_deviation(psa[np.isin(periods_s, judged)], (vertical or spec.target).psa_g(judged)))
        trace = partial(_padded, found.spectra.library, record, longest) if record.waveform else None
        motions.append(Motion(record, factor, psa, deviation, trace))
    return motions


def _padded(library: Library, record: Record, samples: int) -> Trace:
    trace = library.trace(record)
    return Trace(np.pad(trace.acceleration_g, (0, samples - len(trace.acceleration_g))), trace.dt_s)


def _notes(found: Assessment) -> list[Text]:
    spec, notes = found.spec, []
    if uneven := [m.records[0].recording for m in found.members if len({r.samples for r in m.records}) > 1]:
        notes.append(
            text("Components of unequal length were padded with zeros to one length: {names}.", names=", ".join(uneven))
        )
    if absent := dict.fromkeys(record.recording for record in found.records if not record.waveform):
        notes.append(
            text(
                "The library has only a flatfile's spectrum of these recordings, interpolated between its periods. "
                "Obtain their waveforms, then check the set: {names}.",
                names=", ".join(absent),
            )
        )
    if any(record.component == "RotD50" for record in found.records):
        notes.append(text("A RotD50 spectrum is that of neither recorded component."))
    if spec.rule in ("ec8-2", "ec8-both") and np.ptp(found.factors[:, :2]) > 1e-9:
        notes.append(
            text(
                "EC8-2 names one factor for the whole set. Here the factors differ, as in Baraschino et al., eqs. 8 "
                "and 9."
            )
        )
    if spec.search == "dominant":
        notes.append(text("This method does not aim at the code's band: the verdict is shown as it falls."))
    return notes


def _ductility(fields: Fields, spec: Specification, motions: Sequence[Motion]) -> Ductility | None:
    if (period_s := fields.number("ductility_period")) is None:
        return None
    reduction, damping = fields.number("reduction"), fields.number("oscillator_damping_pct")
    reduction = 4.8 if reduction is None else reduction
    if not (1 <= reduction <= 20 and 0.05 <= period_s <= 4 and np.isfinite(spec.target.at(period_s))):
        raise InputError(
            "The oscillator needs a reduction factor from 1 to 20, and a period from 0.05 to 4 s that the target "
            "covers."
        )
    parameters = given(
        damping=damping and damping / 100,
        **{name: fields.number(name) for name in ("hardening", "sharpness", "unloading")},
    )
    oscillator = Oscillator(period_s=period_s, yield_g=spec.target.at(period_s) / reduction, **parameters)
    responses = {
        n: respond(m.trace, oscillator) for n, m in enumerate(motions, 1) if m.unscaled and m.record.component != "V"
    }
    return Ductility(oscillator, reduction, responses) if responses else None
