from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

form_view = require_http_methods(["GET", "HEAD", "POST"])


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%d")


def name_the_empty_choice(form: forms.BaseForm, label: Any, *names: str) -> None:
    """In place of the row of dashes that Django offers."""
    for name in names:
        widget = form.fields[name].widget
        widget.choices = [(value, text if value else label) for value, text in widget.choices]


def posted(request: HttpRequest) -> QueryDict | None:
    """A form's data: None unless it was submitted, even if empty."""
    return request.POST if request.method == "POST" else None


def form_page(request: HttpRequest, form: forms.BaseForm, title: str, back: str, **more: Any) -> HttpResponse:
    """A page with one form. `more` may give `intro`, `button`, `danger` and `delete_url`."""
    context = {"form": form, "title": title, "back": back, "button": _("Save"), **more}
    return render(request, "web/form_page.html", context)
