"""Errors as a JSON `detail` sentence under /api/, and as a page elsewhere."""

from typing import Any

from django.core.exceptions import RequestDataTooBig
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _
from rest_framework import exceptions, views
from rest_framework.response import Response

from gaitweb.web.api import TooLarge

_WORDS = {
    400: (_("That request was not understood"), _("The request or its host name was not accepted.")),
    403: (_("You cannot open this"), _("Your role does not allow it. Ask your clinic's admin.")),
    404: (_("Not found"), _("There is nothing at this address, or it belongs to another clinic.")),
    500: (_("Something went wrong"), _("The server met an error. Try again in a moment.")),
}


def api_error(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, RequestDataTooBig):
        error = TooLarge()
    elif isinstance(error, Http404):
        error = exceptions.NotFound(_WORDS[404][1])
    response = views.exception_handler(error, context)
    if response is not None and isinstance(error, exceptions.ValidationError):
        response.data = {"detail": _sentence(error.detail)}
    return response


def _sentence(detail: Any) -> str:
    if isinstance(detail, dict):
        return " ".join(
            _sentence(item) if name == "non_field_errors" else f"{name}: {_sentence(item)}"
            for name, item in detail.items()
        )
    return " ".join(map(_sentence, detail)) if isinstance(detail, list) else str(detail)


def _respond(request: HttpRequest, status: int, words: tuple[Any, Any] | None = None) -> HttpResponse:
    title, text = words or _WORDS[status]
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": text}, status=status)
    # Without the request, the page needs no database, which may be what failed.
    return HttpResponse(render_to_string("web/error.html", {"title": title, "text": text}), status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _respond(request, 400)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _respond(request, 403)


def form_expired(request: HttpRequest, reason: str = "") -> HttpResponse:
    advice = _("Nothing was saved. Go back, reload the page and try again. Cookies must be allowed.")
    return _respond(request, 403, (_("This form has expired"), advice))


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _respond(request, 404)


def server_error(request: HttpRequest) -> HttpResponse:
    return _respond(request, 500)
