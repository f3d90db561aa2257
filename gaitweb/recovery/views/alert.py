from datetime import timedelta
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from gaitweb.accounts import audit
from gaitweb.accounts.access import staff
from gaitweb.recovery import alerts, wording
from gaitweb.recovery.access import get_alert
from gaitweb.recovery.forms import ResponseForm


@require_POST
def respond(request: HttpRequest, alert_id: UUID) -> HttpResponse:
    alert, form = get_alert(request, alert_id), ResponseForm(request.POST)
    if not form.is_valid():
        problems = " ".join(str(error) for errors in form.errors.values() for error in errors)
        messages.error(request, _("The alert was not changed. %(problems)s") % {"problems": problems})
        return redirect(alert.patient)
    days = form.cleaned_data["snooze_days"]
    until = alert.patient.clinic.today() + timedelta(days=days) if days else None
    if alerts.respond(alert, staff(request), form.cleaned_data["note"], until):
        audit.changed(request)
    if alert.closed_at:
        messages.warning(request, _("That alert had closed meanwhile. Your note is kept with it."))
    elif until:
        messages.success(request, _("The alert is snoozed until %(day)s.") % {"day": wording.day(until)})
    else:
        messages.success(request, _("The alert is acknowledged. Only a further loss will raise another."))
    return redirect(alert.patient)
