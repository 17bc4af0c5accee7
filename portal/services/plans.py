"""A run's plan from the admin's form or the command line."""

from dataclasses import replace
from typing import Any

from portal.services.fields import Fields
from portal.services.runs import Plan
from portal.services.vector_files import read_area
from selection.messages import InputError
from selection.search import STRATEGIES
from zonation.settings import GROUPING_NAMES, RETURN_PERIODS, SCALCONA, SCALCONA_RETURN_PERIODS, Settings

PRESETS = {
    "default": Plan(Settings(), RETURN_PERIODS),
    "scalcona": Plan(SCALCONA, SCALCONA_RETURN_PERIODS, main_polygon=True),
}


def parse_plan(fields: Fields, regions: list[str], polygon: tuple[str, bytes] | None = None) -> Plan:
    """A field that is empty keeps the preset's value. `polygon` is a file's name and content."""
    plan = PRESETS[fields.choice("preset", PRESETS, "default")]
    factors = fields.range("factor")
    criteria = _given(
        count=fields.whole("count"),
        period_range_s=fields.range("period"),
        magnitude_range=fields.range("magnitude"),
        distance_range_km=fields.range("distance"),
        factor_range=factors,
        firm_factors=True if factors else None,
        max_deviation=fields.number("max_deviation"),
        independent=False if fields.flag("allow_related") else None,
    )
    settings = _given(
        grouping=fields.choice("grouping", GROUPING_NAMES) or None,
        search=fields.choice("search", STRATEGIES) or None,
        **{name: fields.whole(name) for name in ("zone_count", "smallest_group", "trials", "seed")},
        **{
            name: fields.number(name)
            for name in ("level_weight", "group_deviation", "group_tc_s", "group_f0", "scaling_period_s")
        },
    )
    plan = replace(
        plan,
        settings=replace(plan.settings, criteria=replace(plan.settings.criteria, **criteria), **settings),
        return_periods=[Fields({"tr": word}).whole("tr") or 0 for word in fields.words("tr")] or plan.return_periods,
    )
    if polygon and regions:
        raise InputError("Give either regions or a polygon, not both.")
    if polygon:
        return replace(plan, territory_name=polygon[0], area=read_area(*polygon), main_polygon=False)
    return plan.in_regions(regions)


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}
