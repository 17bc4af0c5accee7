"""What all pages share: the frame's context, error pages, and sending a download."""

from collections.abc import Mapping
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header

from portal import VERSION
from portal.errors import NotFoundError, NotReadyError, http_status
from portal.packs.archive import Download
from portal.services.fields import Fields
from portal.services.layers import demo_reasons_of, published_layers
from portal.services.tailored_fields import FILES
from portal.tables import demo_notice
from portal.wording import language, say
from selection.messages import InputError, MesozoneError
from selection.scenarios.disaggregation import MOST_BYTES as DOCUMENT_BYTES


def context(request: HttpRequest) -> dict[str, Any]:
    other = request.GET.copy()
    other["lang"] = "en" if language() == "it" else "it"
    return {"version": VERSION, "language": language(), "other_language_query": other.urlencode(), "demo_notice": _demo}


def _demo() -> str:
    try:
        return demo_notice(demo_reasons_of(published_layers()))
    except (NotReadyError, DatabaseError):
        return ""


def error_response(request: HttpRequest, error: MesozoneError, status: int | None = None) -> HttpResponse:
    status = status or http_status(error)
    if request.path.startswith(("/api/", "/map/", "/healthz")):
        response = JsonResponse(
            {"detail": say(error.text), "choices": list(getattr(error, "choices", ()))}, status=status
        )
    else:
        response = render(request, "error.html", {"error": error}, status=status)
    if status == 429:
        response["Retry-After"] = "60"
    return response


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return error_response(request, NotFoundError("There is no page at this address."))


def attachment(name: str, content: bytes, content_type: str = "application/zip") -> HttpResponse:
    return HttpResponse(content, content_type, headers={"Content-Disposition": content_disposition_header(True, name)})


def send(download: Download) -> HttpResponse:
    return attachment(download.name, download.content())


def with_documents(request: HttpRequest, values: Mapping[str, Any]) -> Fields:
    """The fields, with an uploaded spectrum or disaggregation in place of a pasted one."""
    uploads = {name: request.FILES[name].read(DOCUMENT_BYTES + 1) for name in FILES if name in request.FILES}
    return Fields({**{name: values[name] for name in values}, **uploads})


def uploads_by_name(request: HttpRequest) -> dict[str, UploadedFile]:
    """The files of the field `files`, in order. Django has already taken any folder off their names."""
    found: dict[str, UploadedFile] = {}
    for upload in request.FILES.getlist("files"):
        if found.setdefault(upload.name.encode()[-200:].decode(errors="ignore"), upload) is not upload:
            raise InputError("Two files are named {name}. Rename one, or upload a ZIP.", name=upload.name)
    if not found:
        raise InputError("Choose a file.")
    return found
