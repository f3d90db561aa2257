from typing import Any

from django import template
from django.core.paginator import Paginator

from gaitweb.accounts.models import User
from gaitweb.patients.access import list_patients
from gaitweb.recorder import phones

register = template.Library()

PAGE_SIZE = 20


@register.inclusion_tag("recorder/paired_by.html", takes_context=True)
def phones_paired_by(context: template.RequestContext, user: User) -> dict[str, Any]:
    request = context.request
    devices = phones.paired_by(user, list_patients(request))
    page = Paginator(devices, PAGE_SIZE).get_page(request.GET.get("page"))
    return {"request": request, "page": page, "member": user}
