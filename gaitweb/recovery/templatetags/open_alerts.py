from django import template
from django.http import HttpRequest

from gaitweb.accounts import second_factor
from gaitweb.accounts.access import staff
from gaitweb.recovery import worklist

register = template.Library()


@register.simple_tag
def open_alert_count(request: HttpRequest) -> int:
    """A tag, so that only a page that shows the navigation pays for it."""
    return worklist.open_alert_count(staff(request)) if second_factor.was_let_through(request) else 0
