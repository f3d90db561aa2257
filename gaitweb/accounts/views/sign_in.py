"""Getting in: the password, the second step and one-time links."""

import time
from typing import Any

from django.contrib import messages
from django.contrib.auth import views
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from gaitweb.accounts import audit, lockout, second_factor
from gaitweb.accounts.access import staff
from gaitweb.accounts.forms import CodeForm, NewPasswordForm
from gaitweb.accounts.links import LinkTokens
from gaitweb.accounts.models import User
from gaitweb.web.forms import form_view, posted


class SignIn(views.LoginView):
    template_name = "accounts/sign_in.html"
    http_method_names = ["get", "head", "post"]

    def form_valid(self, form: Any) -> HttpResponse:
        self.request.session.flush()  # nothing that an earlier sign-in earned is kept
        response = super().form_valid(form)
        self.request.session.update(dict.fromkeys(["began_at", "active_at"], time.time()))
        audit.record_account(self.request, form.get_user(), "accounts:sign_in")
        return response

    def form_invalid(self, form: Any) -> HttpResponse:
        # An unknown name is not kept: it is often a password typed in the wrong box.
        if user := User.objects.filter(username=form.cleaned_data.get("username")).first():
            audit.record_account(self.request, user, "accounts:sign_in", refused=True)
        return super().form_invalid(form)


class ChoosePassword(views.PasswordResetConfirmView):
    """Signs nobody in, so that a link is never a way round the second step."""

    template_name = "accounts/choose_password.html"
    http_method_names = ["get", "head", "post"]
    form_class = NewPasswordForm
    token_generator = LinkTokens()
    success_url = reverse_lazy("accounts:sign_in")

    def form_valid(self, form: Any) -> HttpResponse:
        lockout.forget_failures(form.user.username)
        audit.record_account(self.request, form.user, "accounts:choose_password")
        messages.success(self.request, _("Your password is set. Sign in with it."))
        return super().form_valid(form)


@form_view
def second_step(request: HttpRequest) -> HttpResponse:
    user, form = staff(request), CodeForm(posted(request))
    if second_factor.step_owed(request, user) is None:
        return redirect(next_page(request))
    if form.is_valid():
        passed = second_factor.verify(user, form.cleaned_data["code"])
        audit.record_account(request, user, "accounts:second_step", refused=not passed)
        if passed:
            second_factor.mark_passed(request)
            return redirect(next_page(request))
        form.add_error("code", _("That code is wrong or used. Wait for the app's next code and try again."))
    return render(request, "accounts/second_step.html", {"form": form})


@require_safe
def still_here(request: HttpRequest) -> HttpResponse:
    """Open pages ask this, and clear themselves once the answer is the sign-in page."""
    return HttpResponse(status=204)


def next_page(request: HttpRequest) -> str:
    wanted = request.GET.get("next", "")
    return wanted if wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None) else "/"
