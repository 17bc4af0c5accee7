"""Starting, watching, publishing and rolling back runs."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.safestring import mark_safe
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from portal import tables
from portal.figures.zones import factors_figure, members_figure
from portal.models import Job, Region, Release, Run
from portal.services import audits, jobs, publishing, runs
from portal.services.comparison import compare_with_published
from portal.services.fields import Fields
from portal.services.layers import Layer, by_preference, current_publication, layers_of, load_run
from portal.services.plans import parse_plan
from portal.tables import Table
from portal.wording import number, say
from selection.messages import InputError, text
from zonation.audit import Figures

STATES = {
    "running": text("running"),
    "cancelled": text("stopped"),
    "failed": text("failed"),
    "draft": text("draft"),
    "published": text("published"),
}


@require_safe
def listing(request: HttpRequest) -> HttpResponse:
    publication = current_publication()
    serving = {key for key, _ in publication.layers} if publication else set()
    rows = Run.objects.select_related("grid", "library").defer("node_ids", "area").order_by("-id")[:100]
    context = {
        "runs": [(run, STATES[runs.state_of(run).name], run.key in serving) for run in rows],
        "publication": publication,
        "releases": Release.objects.select_related("publication__run").order_by("-number")[:10],
    }
    return render(request, "admin/runs.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def new(request: HttpRequest) -> HttpResponse:
    fields, error = Fields(request.POST), None
    if request.method == "POST":
        uploads = (request.FILES.get(name) for name in ("polygon", "disaggregation"))
        try:
            plan = parse_plan(
                fields, request.POST.getlist("region"), *(file and (file.name, file.read()) for file in uploads)
            )
            run = runs.create_run(plan, request.user.get_username())
            runs.start(run)
            return redirect("run", run.key)
        except InputError as refused:
            error = refused
    context = {
        "asked": fields,
        "error": error,
        "regions": Region.objects.only("name").order_by("name"),
        "chosen_regions": request.POST.getlist("region"),
    }
    return render(request, "admin/new_run.html", context, status=400 if error else 200)


@require_safe
def detail(request: HttpRequest, key: str) -> HttpResponse:
    loaded = load_run(key)
    run, state = loaded.row, runs.state_of(loaded.row)
    figures = audits.summaries(run)
    settings = {**run.settings, **run.settings["criteria"]}
    context = {
        "run": run,
        "state": state,
        "state_name": STATES[state.name],
        "result_demo_notice": tables.demo_notice(loaded.demo_reasons),
        "facts": tables.version_facts(tuple(filter(None, (run.grid, run.library, run.disaggregation))))[1:],
        "settings": [(name, "–" if value is None else value) for name, value in settings.items() if name != "criteria"],
        "audit": _audit_table([(str(row["tr"]), row) for row in figures], "TR") if figures else None,
        "unserved": audits.unserved(figures),
    }
    if state.zoned and state.name != "running":
        layer = by_preference(layers_of(loaded), max(Fields(request.GET).number("tr") or 475, 1))[0]
        context |= {"warnings": publishing.warnings_for(run), **_layer_context(layer)}
    return render(request, "admin/run.html", context)


def _audit_table(rows: list[tuple[str, Figures]], first: str) -> Table:
    header = [
        first,
        say("Nodes"),
        say("Compatible"),
        say("Islands"),
        say("Searched for the site"),
        say("Beyond factor limits"),
    ]
    header += [
        say("Mean misfit (%)"),
        say("Factors within 2/3–1.5 (%)"),
        say("Least factor"),
        say("Greatest factor"),
        say("Mean δ"),
    ]
    specs = {
        "mean_misfit_pct": ".2f",
        "sf_near_one_pct": ".0f",
        "sf_min": ".3g",
        "sf_max": ".3g",
        "mean_record_deviation": ".2f",
    }
    body = [
        [
            name,
            str(row["nodes"]),
            str(row["compatible"]),
            f"{row['islands_compatible']}/{row['islands']}",
            str(row["searched"]),
            str(row["beyond_factor_limits"]),
            *(number(row[key], spec) for key, spec in specs.items()),
        ]
        for name, row in rows
    ]
    return Table(header, body, "l" + "r" * 10)


def _layer_context(layer: Layer) -> dict[str, Any]:
    audit = layer.run.row.audits.filter(tr=layer.tr).first()
    change = compare_with_published(layer)
    context = {
        "tr": layer.tr,
        "zone_figures": [mark_safe(members_figure(layer.zonation, zone)) for zone in layer.zonation.zones],
        "factors": audit and mark_safe(factors_figure(audit.data["zones"], layer.run.settings.criteria.factor_range)),
        "incompatible": audit and audit.data["incompatible"],
        "windows": [(zone.number, zone.window.note) for zone in layer.zonation.zones if zone.window],
        "change": change,
    }
    if change:
        context["change_facts"] = [
            (say("Nodes in both"), str(change.shared_nodes)),
            (say("Zones, here and there"), f"{len(layer.zonation.zones)} / {len(change.other.zonation.zones)}"),
            (say("Mean change of ag"), tables.percent(change.mean_ag_change, ".2f")),
            (say("Largest change of ag"), tables.percent(change.largest_ag_change, ".2f")),
            (say("Nodes that keep their zone's records"), tables.percent(change.same_records, ".0f")),
        ]
        both = [(say("This run"), audit and audit.data["summary"]), (say("Published"), change.figures)]
        context["change_table"] = _audit_table([(name, row) for name, row in both if row], say("Run"))
    return context


@require_POST
def act(request: HttpRequest, key: str, action: str) -> HttpResponse:
    run, author = get_object_or_404(Run, key=key), request.user.get_username()
    if action == "cancel":
        runs.cancel(run)
    elif action == "repeat":
        run = runs.repeat_run(run, author)
        runs.start(run)
    elif action == "publish":
        publishing.publish(run, author, confirmed=Fields(request.POST).flag("confirm"))
        messages.success(request, say("Published run {run}.", run=run.key))
    elif not run.jobs.filter(status__in=Job.UNFINISHED).exists():
        for tr in audits.missing_audits(run):
            jobs.submit("zonate", {"tr": tr, "then_audit": True}, run)
    return redirect("run", run.key)


@require_POST
def roll_back(request: HttpRequest) -> HttpResponse:
    publication = publishing.roll_back(request.user.get_username())
    messages.success(request, say("Rolled back to the publication of run {run}.", run=publication.run.key))
    return redirect("runs")
