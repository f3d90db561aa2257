"""Everything that a walk's sensors leave open, so that one refusal can ask it all."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from analysis.readers import limits
from analysis.readers.meaning.sensors import read_channels
from analysis.readers.meaning.streams import Stream
from analysis.readers.options import Ambiguous, ReadOptions
from analysis.walk import InvalidWalk

# Answers that only let the reading go on to its next question. What is read with them is thrown away.
_STAND_INS: dict[str, Any] = {
    "rate_hz": 100,
    "time_unit": "ms",
    "acc_unit": "m/s2",
    "gyr_unit": "deg/s",
    "angle_unit": "deg",
}


def open_questions(sensors: Iterable[Sequence[Stream]], options: ReadOptions) -> list[Ambiguous]:
    questions = []
    for streams in islice(sensors, limits.MAX_SENSORS):
        while question := _first_question(streams, options):
            questions.append(question)
            if question.option not in _STAND_INS or getattr(options, question.option):
                break
            options = replace(options, **{question.option: _STAND_INS[question.option]})
    return questions


def _first_question(streams: Sequence[Stream], options: ReadOptions) -> Ambiguous | None:
    try:
        read_channels(streams, options)
    except Ambiguous as question:
        return question
    except InvalidWalk:  # a stand-in may be its cause
        pass
    return None
