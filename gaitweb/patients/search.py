"""Finding patients by what people type, and finding a second record of the same person."""

import re
import unicodedata

from django.db.models import Q, QuerySet, TextField, Value
from django.db.models.functions import Replace
from django.db.models.lookups import Contains, Exact

from gaitweb.patients.folding import fold, is_like_name, is_same_name
from gaitweb.patients.models import SEARCHED, Patient
from gaitweb.web import typed_dates

_MOST_CHARACTERS, _MOST_WORDS = 400, 8
_BARE_NUMBER = Replace(
    "folded_record_number", Value(" "), output_field=TextField()
)  # 943 476 5919 is 9434765919


def matching(patients: QuerySet[Patient], query: str) -> QuerySet[Patient]:
    """Patients with every word of the query in their name, record number, diagnosis or date of birth."""
    query = " ".join(unicodedata.normalize("NFKC", _straight(query[:_MOST_CHARACTERS])).split())
    if not fold(query):
        return patients.filter(name__contains=query) if query else patients
    spelt, days = typed_dates.find(query)
    if not days:
        return patients.filter(_every_word(query))
    # What looks like a date may be a record number.
    return patients.filter(Q(birth_date__in=days) | _in_text(spelt), _every_word(query.replace(spelt, " ")))


def possibly_same(patients: QuerySet[Patient], patient: Patient) -> list[Patient]:
    """Others with that record number, or with that name and no date of birth that tells them apart."""
    number = fold(patient.record_number).replace(" ", "")
    same_number = Q(Exact(_BARE_NUMBER, number)) if number else Q(pk=None)
    born_alike = Q(birth_date=patient.birth_date) | Q(birth_date=None) if patient.birth_date else Q()
    longest = max(fold(patient.name, " ").split(), key=len, default="")
    near = Q(folded_name__contains=longest) & born_alike
    if patient.birth_date:
        near |= Q(birth_date=patient.birth_date)

    def is_alike(other: Patient) -> bool:
        if number and other.folded_record_number.replace(" ", "") == number:
            return True
        shares_birthday = patient.birth_date is not None and other.birth_date == patient.birth_date
        return is_same_name(other.name, patient.name) or (
            shares_birthday and is_like_name(other.name, patient.name)
        )

    candidates = patients.filter(same_number | near).exclude(pk=patient.pk).order_by("created_at")
    return list(filter(is_alike, candidates))


def _straight(query: str) -> str:
    """Normalising would turn an acute accent that stands for an apostrophe into a space."""
    return query.replace("\0", " ").replace("\N{ACUTE ACCENT}", "'")


def _every_word(query: str) -> Q:
    found = Q()
    for word in [word for word in query.split() if fold(word)][:_MOST_WORDS]:
        is_year = re.fullmatch(r"(19|20)\d\d", word, re.ASCII)
        found &= _in_text(word) | Q(birth_date__year=int(word)) if is_year else _in_text(word)
    return found


def _in_text(word: str) -> Q:
    """Anne-Marie finds Annemarie and Anne Marie too."""
    found = Q(Contains(_BARE_NUMBER, fold(word)))
    for spelling in {fold(word), fold(word, " ")}:
        for field in SEARCHED:
            found |= Q(**{f"folded_{field}__contains": spelling})
    return found
