"""An admin's pages for the clinic's users and settings."""

from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from gaitweb.accounts import audit, links, second_factor, users
from gaitweb.accounts.access import admin_required, get_colleague, staff
from gaitweb.accounts.forms import ClinicForm, InvitationForm, RoleForm
from gaitweb.accounts.models import Clinic, Role, User
from gaitweb.web.addresses import absolute_url
from gaitweb.web.forms import form_page, form_view, posted


@admin_required
@require_safe
def user_list(request: HttpRequest) -> HttpResponse:
    members = staff(request).clinic.users.annotate(
        apps=Count("totpdevice", filter=Q(totpdevice__confirmed=True), distinct=True),
        token_count=Count("tokens", filter=Q(tokens__revoked_at=None), distinct=True),
    )
    return render(request, "accounts/users.html", {"members": members.order_by("-is_active", "username")})


@admin_required
@form_view
def invite(request: HttpRequest) -> HttpResponse:
    member = User(clinic=staff(request).clinic, role=Role.CLINICIAN)
    form = InvitationForm(posted(request), instance=member)
    if form.is_valid():
        member.set_unusable_password()
        member.save()
        audit.record_account(request, member, "accounts:invite")
        return _show_link(request, member)
    intro = _("You get a link to hand over, with which they choose their own password.")
    back = reverse("accounts:users")
    return form_page(request, form, _("Invite a user"), back, intro=intro, button=_("Invite"))


@admin_required
@require_safe
def user(request: HttpRequest, user_id: UUID) -> HttpResponse:
    member = get_colleague(request, user_id)
    if member == request.user:
        return redirect("accounts:account")
    context = {
        "member": member,
        "form": RoleForm(instance=member),
        "tokens": member.tokens.filter(revoked_at=None).order_by("created_at"),
        "second_step_on": second_factor.is_on(member),
    }
    return render(request, "accounts/user.html", context)


@admin_required
@require_POST
def set_role(request: HttpRequest, user_id: UUID) -> HttpResponse:
    member = _another(request, user_id)
    if not RoleForm(request.POST, instance=member).is_valid():
        messages.error(request, _("Choose a role."))
        return redirect("accounts:user", member.pk)
    member.save(update_fields=["role"])
    return _done(request, member, f"accounts:make_{member.role}", _("The role was saved."))


@admin_required
@require_POST
def set_active(request: HttpRequest, user_id: UUID, active: bool) -> HttpResponse:
    member = _another(request, user_id)
    users.set_active(member, active)
    if active:
        return _done(request, member, "accounts:enable", _("The user can sign in again."))
    words = _("The user is disabled, and their tokens and open pairing codes are revoked.")
    return _done(request, member, "accounts:disable", words)


@admin_required
@require_POST
def end_sessions(request: HttpRequest, user_id: UUID) -> HttpResponse:
    member = _another(request, user_id)
    users.end_sessions(member)
    return _done(request, member, "accounts:end_sessions", _("The user was signed out everywhere."))


@admin_required
@require_POST
def reset_second_step(request: HttpRequest, user_id: UUID) -> HttpResponse:
    member = _another(request, user_id)
    second_factor.turn_off(member)
    users.end_sessions(member)
    return _done(request, member, "accounts:reset_second_step", _("The authenticator app was removed."))


@admin_required
@require_POST
def reset_link(request: HttpRequest, user_id: UUID) -> HttpResponse:
    member = _another(request, user_id)
    audit.record_account(request, member, "accounts:reset_link")
    return _show_link(request, member)


@admin_required
@form_view
def clinic_settings(request: HttpRequest) -> HttpResponse:
    form = ClinicForm(posted(request), instance=Clinic.objects.get(pk=staff(request).clinic_id))
    if form.is_valid():
        form.save()
        audit.record_account(request, staff(request), "accounts:settings")
        messages.success(request, _("The settings were saved."))
        return redirect("accounts:settings")
    return render(request, "accounts/settings.html", {"form": form})


def _another(request: HttpRequest, user_id: UUID) -> User:
    """Admins cannot act on themselves, so a clinic always keeps one."""
    member = get_colleague(request, user_id)
    if member == request.user:
        raise PermissionDenied
    return member


def _done(request: HttpRequest, member: User, action: str, message: str) -> HttpResponse:
    audit.record_account(request, member, action)
    messages.success(request, message)
    return redirect("accounts:user", member.pk)


def _show_link(request: HttpRequest, member: User) -> HttpResponse:
    link = absolute_url(request, links.new_link(member))
    hours = settings.PASSWORD_RESET_TIMEOUT // 3600
    return render(request, "accounts/link.html", {"member": member, "link": link, "hours": hours})
