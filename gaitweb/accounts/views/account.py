"""A user's own password, second step and tokens."""

from uuid import UUID

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from gaitweb.accounts import audit, second_factor, tokens, users
from gaitweb.accounts.access import staff
from gaitweb.accounts.forms import ChangedPasswordForm, CodeForm, TokenForm
from gaitweb.accounts.models import ApiToken, User
from gaitweb.accounts.views.sign_in import next_page
from gaitweb.web.forms import form_page, form_view, posted
from gaitweb.web.qr import qr_code


@form_view
def account(request: HttpRequest) -> HttpResponse:
    user, form, new_token = staff(request), TokenForm(posted(request)), None
    if form.is_valid():
        new_token, form = tokens.issue(user, form.cleaned_data["name"]), TokenForm()
        audit.record_account(request, user, "accounts:new_token")
    context = {
        "form": form,
        "new_token": new_token,
        "tokens": user.tokens.filter(revoked_at=None).order_by("created_at"),
        "second_step_on": second_factor.is_on(user),
        "codes_left": user.recovery_codes.count(),
    }
    return render(request, "accounts/account.html", context)


@require_POST
def revoke_token(request: HttpRequest, token_id: UUID) -> HttpResponse:
    """One's own, or as an admin any of the clinic's."""
    user = staff(request)
    token = get_object_or_404(ApiToken, pk=token_id, user__clinic_id=user.clinic_id)
    if token.user != user and not user.is_admin:
        raise PermissionDenied
    tokens.revoke(token)
    audit.record_account(request, token.user, "accounts:revoke_token")
    messages.success(request, _("The token was revoked."))
    return redirect("accounts:account") if token.user == user else redirect("accounts:user", token.user_id)


@form_view
def change_password(request: HttpRequest) -> HttpResponse:
    user = staff(request)
    form = ChangedPasswordForm(user, posted(request))
    if form.is_valid():
        form.save()
        update_session_auth_hash(request, user)
        audit.record_account(request, user, "accounts:change_password")
        messages.success(request, _("Your password was changed, and other browsers were signed out."))
        return redirect("accounts:account")
    return form_page(request, form, _("Change your password"), reverse("accounts:account"))


@form_view
def set_up_second_step(request: HttpRequest) -> HttpResponse:
    user, form = staff(request), CodeForm(posted(request))
    if second_factor.is_on(user):
        return redirect("accounts:account")
    device = second_factor.offer(user, afresh=not form.is_bound)
    if form.is_valid():
        if second_factor.turn_on(device, form.cleaned_data["code"]):
            second_factor.mark_passed(request)
            audit.record_account(request, user, "accounts:set_up_second_step")
            return _show_recovery_codes(request, user, next_page(request))
        form.add_error("code", _("That code is wrong. Check the phone's clock, and try the next code."))
    context = {"form": form, "qr": qr_code(device.config_url), "key": second_factor.typed_key(device)}
    return render(request, "accounts/set_up_second_step.html", context)


@form_view
def renew_recovery_codes(request: HttpRequest) -> HttpResponse:
    user, form = staff(request), CodeForm(posted(request))
    if _confirmed(user, form):
        audit.record_account(request, user, "accounts:renew_recovery_codes")
        return _show_recovery_codes(request, user, reverse("accounts:account"))
    return _ask_for_code(request, form, _("Make new recovery codes"))


@form_view
def turn_off_second_step(request: HttpRequest) -> HttpResponse:
    """Where the clinic requires the step, the user is led straight to setting it up again."""
    user, form = staff(request), CodeForm(posted(request))
    if _confirmed(user, form):
        second_factor.turn_off(user)
        users.end_sessions(user)
        update_session_auth_hash(request, user)
        second_factor.mark_passed(request, False)
        audit.record_account(request, user, "accounts:turn_off_second_step")
        return redirect("accounts:account")
    return _ask_for_code(request, form, _("Remove the authenticator app"))


def _confirmed(user: User, form: CodeForm) -> bool:
    if form.is_valid() and not second_factor.verify(user, form.cleaned_data["code"]):
        form.add_error("code", _("That code is wrong or used. Wait for the app's next code and try again."))
    return form.is_valid()


def _ask_for_code(request: HttpRequest, form: CodeForm, title: str) -> HttpResponse:
    intro = _("Confirm with a code from your app, or a recovery code.")
    return form_page(request, form, title, reverse("accounts:account"), intro=intro, button=_("Confirm"))


def _show_recovery_codes(request: HttpRequest, user: User, then: str) -> HttpResponse:
    context = {"codes": second_factor.new_recovery_codes(user), "then": then}
    return render(request, "accounts/recovery_codes.html", context)
