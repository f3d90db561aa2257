from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from gaitweb.accounts.access import staff
from gaitweb.patients.access import list_patients
from gaitweb.patients.search import matching
from gaitweb.recovery import worklist

PAGE_SIZE = 25


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    """`whose` in the address is a look at other patients, which leaves the remembered choice alone."""
    user = staff(request)
    query, show, sort, whose = (request.GET.get(name, "") for name in ("q", "show", "sort", "whose"))
    show = show if show in worklist.FILTERS else ""
    whose = whose if whose in worklist.WHOSE else worklist.remembered_whose(user)
    patients = worklist.ranked(matching(list_patients(request), query), user.clinic)
    every_count = worklist.counts(patients, user)
    counts, everyones = every_count[whose], every_count["everyone"]
    if query and counts[""] and not counts[show]:
        show = ""  # a filter left over from before must not hide the patient who is looked for
    paginator = Paginator(
        worklist.select(patients.filter(worklist.cared_for(whose, user)), show, sort), PAGE_SIZE
    )
    paginator.count = counts[show]  # already known, so spare the query
    page = paginator.get_page(request.GET.get("page"))
    filters = [
        (name, label, counts[name])
        for name, label in worklist.FILTERS.items()
        if counts[name] or name in ("", show)
    ]
    context = {
        "rows": worklist.rows(patients, list(page), user.clinic.today()),
        "page": page,
        "counts": counts,
        "filters": filters,
        "sorts": worklist.SORTS,
        "q": query,
        "show": show,
        "sort": sort,
        "whose": whose,
        "has_patients": bool(query or everyones[""] or everyones["archived"]),
        "others": sum(everyones[name] - counts[name] for name in ("", "archived")),
        "unassigned": every_count["nobody"][""],
        "unassigned_in_need": every_count["nobody"]["attention"],
    }
    return render(request, "recovery/worklist.html", context)


@require_POST
def choose_whose(request: HttpRequest) -> HttpResponse:
    """Remember Mine or Everyone, and go back to the list with the rest of its address."""
    user = staff(request)
    user.lists_own_patients = request.POST.get("whose") == "mine"
    user.save(update_fields=["lists_own_patients"])
    return redirect(reverse("recovery:worklist", query=request.GET))
