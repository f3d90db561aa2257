"""Moving what was typed in a visit to another day. Nothing on either day is lost."""

from datetime import date

from django.db import transaction
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from gaitweb.accounts.models import User
from gaitweb.patients.models import Session
from gaitweb.patients.services import lock_owner, set_notes
from gaitweb.recovery import summaries, typed_results


def has_typed(session: Session) -> bool:
    """Notes, scores or results. A result that was typed beside a walk goes only where that walk goes."""
    return bool(session.notes) or session.scores.exists() or session.results.filter(beside=None).exists()


@transaction.atomic
def redate(session: Session, day: date, after_surgery: bool, by: User) -> list[str]:
    """Recorded walks keep their own dates. Returns what to tell the user. Raises ValidationError."""
    if day == session.date:
        return []
    lock_owner(session, session.patient_id)
    session.refresh_from_db(fields=["notes"])
    target = typed_results.visit_on(session.patient, day)
    told = take_along(session, target, by, after_surgery)
    summaries.refresh(target, session)
    return told


def take_along(source: Session, target: Session, by: User, after_surgery: bool = False) -> list[str]:
    """Where both days have a score, the target's stands, and the other is written into its notes.

    The caller has locked the patient, and refreshes both sessions.
    """
    if source == target or not has_typed(source):
        return []
    source.results.filter(beside=None).update(
        session=target, after_surgery=after_surgery, corrected_by=by.username, corrected_at=timezone.now()
    )
    standing = {score.scale.lower(): score.value for score in target.scores.all()}
    day, clashes = date_format(source.date, "j M Y"), []
    for score in source.scores.all():
        kept = standing.get(score.scale.lower())
        if kept is None:
            score.session = target
            score.save()
            continue
        if kept != score.value:
            words = _("%(scale)s stays %(kept)g; the visit moved from %(day)s had %(moved)g.")
            clashes.append(words % {"scale": score.scale, "kept": kept, "day": day, "moved": score.value})
        score.delete()
    set_notes(target, "\n\n".join(filter(None, dict.fromkeys([target.notes, source.notes, *clashes]))))
    set_notes(source, "")
    moved = _("What was typed on %(day)s is now on %(target)s.")
    told = [moved % {"day": day, "target": date_format(target.date, "j M Y")}, *clashes]
    return [*told, _("The visit's notes record both.")] if clashes else told
