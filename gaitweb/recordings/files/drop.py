"""What the drop zone's script sends: files with their paths, and which of their contents make a walk."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any
from zoneinfo import ZoneInfo

import msgspec
from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from analysis.readers import File, limits
from analysis.readers.containers import archives
from analysis.readers.options import RANGES
from analysis.walk import InvalidWalk, Placement, WalkTooLarge
from gaitweb.patients.validators import not_in_future, plausible_date
from gaitweb.recordings.files import grouping, intake
from gaitweb.recordings.files.fields import BAD_DATE, DATE_FORMATS, WalkFields, checked
from gaitweb.recordings.files.members import Member, side_by_side
from gaitweb.recordings.files.parts import Part, parts_of
from gaitweb.recordings.forms import distances_fault
from gaitweb.web.typed_input import NumberField, between

MOST_PARTS = 200


class _Chosen(msgspec.Struct):
    members: list[str]
    placement: Placement | None = None


def _number(name: str, label: Any, unit: str) -> NumberField:
    low, high = RANGES[name]
    return NumberField(label=label, unit=unit, required=False, **between(low, high))


class TypedFields(forms.Form):
    """The boxes that are typed in. Their errors name them as the page does."""

    date = forms.DateField(
        label=gettext_lazy("Date of the walk"),
        required=False,
        input_formats=["%Y-%m-%d", *DATE_FORMATS],
        validators=[plausible_date, not_in_future],
        error_messages={"invalid": BAD_DATE},
    )
    distance_m = _number("distance_m", gettext_lazy("Whole distance"), "m")
    timed_distance_m = _number("timed_distance_m", gettext_lazy("Timed part"), "m")
    rate_hz = _number("rate_hz", gettext_lazy("Samples a second"), "hz")


def survey(request: HttpRequest, zone: ZoneInfo) -> list[grouping.Group]:
    """The walks in a drop. Nothing is stored."""
    members: list[Member] = []
    refused = []
    choices = [int(text[:6]) if text.isdecimal() else 0 for text in request.POST.getlist("choice")]
    with ExitStack() as kept_open:
        for index, file in enumerate(_files(request)):
            choice = choices[index] if index < len(choices) else 0
            try:
                plain = kept_open.enter_context(archives.unpacked([file]))
                if not plain:
                    raise InvalidWalk(_("The archive %(name)s is empty.") % {"name": file.name})
                members += [Member(index, one, choice) for one in plain]
            except InvalidWalk as error:
                refused.append(Part((Member(index, file),), refusal=str(error)))
            if len(members) > limits.MAX_FILES or _size(members) > limits.MAX_UNPACKED_BYTES:
                raise WalkTooLarge(_("That is too much to unpack at once. Drop fewer walks at a time."))
        wait_if_large = kept_open.enter_context(intake.turn_if_large())
        wait_if_large(_size(members))
        parts = [*parts_of(members, zone), *refused]
    if len(parts) > MOST_PARTS:
        raise WalkTooLarge(_("There are more than %d recordings here. Drop fewer at a time.") % MOST_PARTS)
    return grouping.group(parts)


@contextmanager
def read_walk(request: HttpRequest, zone: ZoneInfo) -> Iterator[intake.ReadWalk]:
    """Without `parts`, all the files are one walk."""
    typed = TypedFields(request.POST)
    if not typed.is_valid():
        raise InvalidWalk(" ".join(f"{field.label}: {field.errors[0]}" for field in typed if field.errors))
    chosen = {name: texts for name, texts in request.POST.lists() if name not in typed.fields}
    stated = checked(WalkFields, chosen) | {
        name: v for name, v in typed.cleaned_data.items() if v is not None
    }
    with ExitStack() as kept_open:
        files = _files(request)
        if "parts" in request.POST:
            files = _picked(kept_open.enter_context(archives.unpacked(files)), request.POST["parts"])
        wait_if_large = kept_open.enter_context(intake.turn_if_large())
        found = intake.read([[file] for file in files], stated, zone, wait_if_large)
        is_typed = "distance_m" in stated or "timed_distance_m" in stated
        if is_typed and (fault := distances_fault(found.walk.distance_m, found.walk.timed_distance_m)):
            raise InvalidWalk(fault)
        yield found


def _files(request: HttpRequest) -> list[File]:
    """A browser sends a file's name without its folders, so the script sends each `path` beside it."""
    files, paths = intake.uploaded_files(request.FILES), request.POST.getlist("path")
    if len(paths) != len(files):
        return files
    return [replace(file, name=path[-1000:]) for file, path in zip(files, paths, strict=True)]


def _picked(files: list[File], parts: Any) -> list[File]:
    by_name = {file.name: file for file in files}
    try:
        chosen = msgspec.json.decode(parts, type=list[_Chosen])
        return [
            replace(file, placement=part.placement)
            for part in chosen
            if part.members
            for file in side_by_side([by_name[name] for name in part.members])
        ]
    except (msgspec.DecodeError, KeyError):
        raise InvalidWalk(_("The files have changed since they were listed. Drop them again.")) from None


def _size(members: list[Member]) -> int:
    return sum(member.file.workbook_bytes or member.file.size for member in members)
