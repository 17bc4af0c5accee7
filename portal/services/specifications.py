"""A tailored selection's or a check's specification, from a form, the API or the command line."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from portal.models import Dataset
from portal.services.answers import hazard_of, site_notes
from portal.services.fields import Fields, given
from portal.services.questions import Question, parse_question
from selection.codes.eurocode8 import ec8_target
from selection.codes.ntc2018 import TOPOGRAPHY_FACTORS, ntc_target, soil_factors
from selection.codes.target import Target, damping_correction
from selection.codes.user_spectrum import read_spectrum
from selection.messages import InputError, Text, text
from selection.records.record import SITE_CLASSES
from selection.scenarios.allocation import ALLOCATIONS
from selection.scenarios.disaggregation import read_disaggregation
from selection.scenarios.refinement import CORRELATIONS
from selection.tailored import specification as choices
from selection.tailored.scaling import MovingAverage
from selection.tailored.specification import Specification
from zonation.hazard.grid import SiteHazard

TARGETS = ("ntc2018", "ec8-type1", "ec8-type2", "user")
SITE_FIELDS = ("lon", "lat", "municipality", "east", "north")

# The fields by name, with their help. The API's schema and the commands' options are made from these.
FILES = {
    "spectrum": "Your own spectrum: periods in s and ordinates",
    "vertical_spectrum": "Your own vertical spectrum",
    "disaggregation": "The site's disaggregation, long or as a matrix",
}
RULE_VALUES = {
    "target": f"{', '.join(TARGETS)}; ntc2018 if not given, or user with a spectrum",
    "soil": "A to E",
    "topography": "T1 to T4 (NTC)",
    "damping_pct": "5 if not given",
    "ag": "Eurocode 8: ag in g, instead of the site's",
    "spectrum_unit": "g, m/s2 or cm/s2, if your spectrum does not say",
    "rule": f"{', '.join(choices.RULES)}; by default the target's own",
    "components": "1, 2, 3 or vertical",
    "measure": f"Pairs under ec8-1 or custom: read the target as {', '.join(choices.MEASURES)}",
    "alpha": "NTC pairs: the SRSS is compared with this multiple of the target; √2 if not given",
    "lower_pct": "Rule custom: how far below the target the mean may be",
    "upper_pct": "Rule custom: how far above",
    "t1": "The structure's period in s, from which the range follows",
    "isolation_period": "The same, for a base-isolated structure",
    "vertical_lower_pct": "10 if not given",
    "vertical_upper_pct": "50 if not given",
    "ductility_period": "Also run a Bouc-Wen oscillator of this period, in s",
    "reduction": "Its yield strength is the target's ordinate over this; 4.8 if not given",
    "oscillator_damping_pct": "3 if not given",
    "hardening": "Bouc-Wen α; 0.02 if not given",
    "sharpness": "Bouc-Wen n; 2 if not given",
    "unloading": "Bouc-Wen β; 0.5 if not given",
}
RULE_RANGES = {
    "period": "The period range, in s",
    "vertical_period": "The vertical's range; 0.15 to 1 s if not given",
    "magnitude": "The window of magnitude",
    "distance": "The window of distance, in km",
}
RULE_FLAGS = {"allow_related": "Let records share a sequence or a station"}
SEARCH_VALUES = {
    "count": "Recordings in a set, 3 to 30; 7 if not given",
    "scaling": ", ".join(choices.SCALINGS),
    "max_mean_factor": "A limit on the mean factor",
    "lma_half_width": "Least Moving Average: ΔT of a fixed band, in s; a variable band if not given",
    "search": "swaps; ordered (REXEL); greedy (Baraschino et al.); dominant (Dehghani and Tremblay)",
    "sets": "How many sets to find; 1 is the first or best found",
    "different": "2 for two sets with no earthquake in common; 3 for three with no accelerogram in common",
    "scatter_weight": "How much scatter between records counts against fit; 1 if not given",
    "factor_weight": "How much factors far from 1 count; 1 if not given",
    "allocation": "Dominant bins: S1 to S4",
    "correlation": "Dominant bins: spearman or pearson",
    "margin_pct": "How far inside the limits a set stays; 0.5 if not given",
    "seed": "A whole number",
    "time_limit": "In s; 10 if not given",
}
SEARCH_RANGES = {"factor": "Limits on every factor; 0.25 to 4 if not given"}
SEARCH_LISTS = {
    "classes": "Site classes of the records; by default the site's or stiffer",
    "mechanisms": "NF, SS, TF",
    "pin": "Recordings, or components as NAME:H1, that the set must hold",
    "exclude": "Those that it must not",
}
SEARCH_FLAGS = {
    "vertical_own_factor": "Give the vertical its own factor",
    "lma_geometric": "Least Moving Average: the geometric mean",
    "flagged": "Also take records that are not selected by default",
    "flatfiles": "Also take spectra with no waveform, and list the recordings to obtain",
}


@dataclass(frozen=True)
class Request:
    spec: Specification
    question: Question | None
    hazard: SiteHazard | None
    datasets: tuple[Dataset, ...]
    facts: tuple[tuple[Text, str | float | None], ...]
    """What the target is."""
    notes: tuple[Text, ...]
    inputs: Mapping[str, object]


def parse_request(fields: Fields) -> Request:
    kind = fields.choice("target", TARGETS, "user" if fields.document("spectrum") else "ntc2018")
    soil, topography = fields.choice("soil", SITE_CLASSES, "A"), fields.choice("topography", TOPOGRAPHY_FACTORS, "T1")
    percent, ag_g = fields.number("damping_pct"), fields.number("ag")
    damping = (5 if percent is None else percent) / 100
    eta = damping_correction(damping)
    if (
        (topography != "T1" and kind != "ntc2018")
        or (ag_g is not None and not kind.startswith("ec8"))
        or (fields.document("spectrum") and kind != "user")
    ):
        raise InputError(
            "Topography goes with an NTC target, ag with a Eurocode 8 target, and a spectrum with your own."
        )
    question = hazard = None
    used: tuple[Dataset, ...] = ()
    notes: list[Text] = []
    if kind == "ntc2018" or (kind != "user" and ag_g is None):
        question = parse_question(fields)
        layer, hazard = hazard_of(question)
        used, notes = (layer.run.row.grid,), site_notes(question, layer.run)

    facts: list[tuple[Text, str | float | None]] = [
        (text("Target"), kind),
        (text("Soil"), soil),
        (text("Damping (%)"), 100 * damping),
    ]
    targets: list[Target | None]
    if kind == "user":
        targets = [
            read_spectrum(data, fields["spectrum_unit"] or None, damping) if (data := fields.document(name)) else None
            for name in ("spectrum", "vertical_spectrum")
        ]
    elif hazard and kind == "ntc2018":
        targets = [ntc_target(hazard.hazard, soil, topography, damping, vertical) for vertical in (False, True)]
        ss, cc = soil_factors(hazard.hazard, soil)
        facts += [
            (text("Topography"), topography),
            (text("Ss"), ss),
            (text("Cc"), cc),
            (text("ST"), TOPOGRAPHY_FACTORS[topography]),
            (text("η"), eta),
        ]
    else:
        ag_g = hazard.hazard.ag_g if hazard else ag_g or 0.0
        targets = [ec8_target(ag_g, int(kind[-1]), soil, damping, vertical) for vertical in (False, True)]
        facts += [(text("ag (g)"), ag_g), (text("η"), eta)]
    if targets[0] is None:
        raise InputError("Paste or upload your spectrum.")

    basis = question.level.basis if question else None
    spec = Specification(
        target=targets[0],
        vertical_target=targets[1],
        soil=soil,
        rule=fields.choice("rule", choices.RULES, {"ntc2018": "ntc2018", "user": "custom"}.get(kind, "ec8-1")),
        serviceability=bool(basis and basis.limit_state in ("SLO", "SLD")),
        **_rule(fields),
        **_search(fields),
    )
    facts += [(text("Rule"), spec.rule), (text("Components"), spec.components)]
    return Request(spec, question, hazard, used, tuple(facts), tuple(notes), _inputs(fields, question))


def _tolerances(fields: Fields, prefix: str, defaults: tuple[float, float]) -> tuple[float, float] | None:
    below, above = fields.number(f"{prefix}lower_pct"), fields.number(f"{prefix}upper_pct")
    if below is None and above is None:
        return None
    return abs(defaults[0] if below is None else below) / 100, (defaults[1] if above is None else above) / 100


def _rule(fields: Fields) -> dict[str, Any]:
    t1, isolation = fields.number("t1"), fields.number("isolation_period")
    if t1 is not None and isolation is not None:
        raise InputError("Give either T1 or the isolation period, not both.")
    data = fields.document("disaggregation")
    return given(
        components=fields.choice("components", choices.COMPONENTS) or None,
        measure=fields.choice("measure", choices.MEASURES),
        alpha=fields.number("alpha"),
        tolerances=_tolerances(fields, "", (10, 30)),
        vertical_tolerances=_tolerances(fields, "vertical_", (10, 50)),
        period_range_s=fields.range("period"),
        vertical_range_s=fields.range("vertical_period"),
        t1_s=t1 if isolation is None else isolation,
        isolated=isolation is not None,
        magnitude_range=fields.range("magnitude"),
        distance_range_km=fields.range("distance"),
        disaggregation=read_disaggregation(data) if data else None,
        independent=not fields.flag("allow_related"),
    )


def _search(fields: Fields) -> dict[str, Any]:
    def listed(name: str, allowed: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(Fields({name: word}).choice(name, allowed) for word in fields.words(name))

    margin = fields.number("margin_pct")
    return given(
        **{name: fields.whole(name) for name in ("count", "sets", "different", "seed")},
        **{name: fields.number(name) for name in ("max_mean_factor", "scatter_weight", "factor_weight")},
        scaling=fields.choice("scaling", choices.SCALINGS),
        search=fields.choice("search", choices.SEARCHES) or None,
        allocation=fields.choice("allocation", ALLOCATIONS) or None,
        correlation=fields.choice("correlation", CORRELATIONS) or None,
        moving_average=MovingAverage(fields.number("lma_half_width"), fields.flag("lma_geometric")),
        factor_range=fields.range("factor"),
        vertical_own_factor=fields.flag("vertical_own_factor"),
        site_classes=listed("classes", SITE_CLASSES),
        mechanisms=listed("mechanisms", choices.MECHANISMS),
        flagged=fields.flag("flagged"),
        spectra_only=fields.flag("flatfiles"),
        pinned=tuple(fields.names("pin")),
        excluded=tuple(fields.names("exclude")),
        margin=None if margin is None else margin / 100,
        time_limit_s=fields.number("time_limit"),
    )


def _inputs(fields: Fields, question: Question | None) -> dict[str, object]:
    """What was asked, whole enough to ask it again."""
    ranges = [f"{stem}_{end}" for stem in (*RULE_RANGES, *SEARCH_RANGES) for end in ("min", "max")]
    inputs: dict[str, object] = {name: fields[name] for name in (*RULE_VALUES, *SEARCH_VALUES, *ranges)}
    inputs |= {name: int(fields.flag(name)) for name in (*RULE_FLAGS, *SEARCH_FLAGS)}
    inputs |= {name: ",".join(fields.names(name)) for name in SEARCH_LISTS}
    inputs |= {name: fields.document(name).decode() for name in FILES}
    return (question.query() if question else {}) | {name: value for name, value in inputs.items() if value}
