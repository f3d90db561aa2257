"""The one form of a visit: its day, results, scores and notes."""

import uuid
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import date

from django import forms
from django.core import signing
from django.core.exceptions import BadRequest
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from gaitweb.patients.models import Patient, Session
from gaitweb.recovery import scores
from gaitweb.recovery.visit_forms.day import DayForm
from gaitweb.recovery.visit_forms.results import ResultsForm
from gaitweb.recovery.visit_forms.scores import ScoresForm
from gaitweb.recovery.visits import Entry, Question, plain_lines

MOST_NOTE_CHARACTERS = 10_000


@dataclass(frozen=True)
class Opened:
    """What a form showed when it was opened. It travels in the form, to tell an edit from an overwrite."""

    token: str
    day: str  # of the visit on whose page it stands, or empty
    notes: str
    scores: dict[str, float | None]

    @classmethod
    def of(cls, patient: Patient, session: Session | None = None) -> "Opened":
        empty: dict[str, float | None] = dict.fromkeys(scores.patient_scales(patient))
        if session is None:
            return cls(uuid.uuid4().hex, "", "", empty)
        stored = dict(session.scores.values_list("scale", "value"))
        return cls(
            uuid.uuid4().hex, session.date.isoformat(), plain_lines(session.notes), {**empty, **stored}
        )

    @classmethod
    def sent(cls, data: QueryDict | None, patient: Patient) -> "Opened":
        if not data or "opened" not in data:
            return cls.of(patient)
        try:
            return cls(**signing.loads(str(data["opened"]), salt=str(patient.pk)))
        except signing.BadSignature as error:
            raise BadRequest("This form was not opened for this patient.") from error

    def signed(self, patient: Patient) -> str:
        return signing.dumps(asdict(self), salt=str(patient.pk))


class NotesForm(forms.Form):
    notes = forms.CharField(label=_("Notes"), required=False, widget=forms.Textarea({"rows": 5}))

    def clean_notes(self) -> str:
        """Notes that two visits' merging made too long can still be kept, or shortened."""
        notes = plain_lines(self.cleaned_data["notes"])
        if len(notes) > max(MOST_NOTE_CHARACTERS, len(self.initial["notes"])):
            words = _("Notes can have %(most)d characters, and these have %(count)d.")
            raise forms.ValidationError(words % {"most": MOST_NOTE_CHARACTERS, "count": len(notes)})
        return notes


class VisitForm:
    def __init__(self, data: QueryDict | None, patient: Patient, opened: Opened) -> None:
        self.opened, self.signed, self.is_bound = opened, opened.signed(patient), data is not None
        self.results = ResultsForm(data, patient, date.fromisoformat(opened.day) if opened.day else None)
        has_results = bool(self.results.errors or self.results.results)
        self.when = DayForm(data, patient, has_results, opened.day or patient.clinic.today())
        self.scores = ScoresForm(data, patient, opened.scores)
        self.notes = NotesForm(data, initial={"notes": opened.notes})
        self.confirmed = data.getlist("confirmed") if data else []
        self.questions: Sequence[Question] = ()

    @property
    def has_errors(self) -> bool:
        errors = [part.errors for part in (self.when, self.results, self.scores, self.notes)]
        return any(errors)

    def entry(self) -> Entry:
        day = self.when.day
        for name, result in self.results.results.items():
            # The same box of the same form gives the same id, so that a second sending stores nothing.
            result.pk = uuid.uuid5(uuid.UUID(self.opened.token), f"{day} {name} {result.value}")
            result.after_surgery = self.when.after_surgery
        results, notes = list(self.results.results.values()), self.notes.cleaned_data["notes"]
        return Entry(day, results, self.scores.edits, self.opened.notes, notes)
