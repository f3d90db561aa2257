from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from gaitweb.accounts import audit
from gaitweb.accounts.access import staff
from gaitweb.recovery import scores
from gaitweb.recovery.visit_forms.scores import ScaleForm
from gaitweb.web.forms import form_view, posted


@form_view
def scales(request: HttpRequest) -> HttpResponse:
    """The ranges of the scales that the clinic uses. Pain's is fixed where its name states it."""
    clinic, data = staff(request).clinic, posted(request)
    ranges = scores.ranges(clinic)
    names = [name for name in scores.clinic_scales(clinic.pk) if name.lower() != scores.PAIN.lower()]
    forms = [ScaleForm(data, name, ranges.get(name)) for name in names]
    if data is None or any(form.errors for form in forms):
        return render(request, "recovery/scales.html", {"forms": forms})
    with transaction.atomic():
        for scale in filter(None, (form.mended for form in forms)):
            scores.set_range(clinic, scale)
            audit.touch(request, None)
            audit.changed(request)
    messages.success(request, _("The ranges were saved. No stored score was changed."))
    return redirect("recovery:scales")
