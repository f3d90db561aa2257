"""Text without the differences that nobody means: case, accents and punctuation.

Patients are stored with their text folded, so a change to `fold` needs a migration that folds it again.
"""

import re
import unicodedata
from typing import Any

from django.db import models

# Accents, and the optional vowels of Hebrew and Arabic. Other marks, as in Japanese, make another letter.
_ACCENTS = re.compile("[\u0300-\u036f\u0591-\u05bd\u05c1\u05c2\u064b-\u0652]")
# Unicode does not take these apart into a letter and an accent.
_PLAIN_LETTERS = str.maketrans(
    {"ł": "l", "ø": "o", "đ": "d", "ð": "d", "ħ": "h", "\u0131": "i", "þ": "th", "æ": "ae", "œ": "oe"}
)
_AS_APOSTROPHES = re.compile("[`\u00b4\u02bb\u02bc]")  # Unicode does not count these as punctuation
_UMLAUT = re.compile("(?<=[aou])e")
_EAST_ASIAN = "[\u3005-\u30ff\u3400-\u9fff\uac00-\ud7a3]"
_OPTIONAL_SPACE = re.compile(f"(?<={_EAST_ASIAN}) (?={_EAST_ASIAN})")


def fold(text: str, punctuation: str = "") -> str:
    """José O'Brien-Weiß becomes `jose obrienweiss`, unless something is to stand for its punctuation."""
    apart = unicodedata.normalize("NFKD", _AS_APOSTROPHES.sub("'", text)).casefold()
    letters = _ACCENTS.sub("", apart).translate(_PLAIN_LETTERS)
    kept = "".join(punctuation if _is_punctuation(letter) else letter for letter in letters)
    return _OPTIONAL_SPACE.sub("", unicodedata.normalize("NFC", " ".join(kept.split())))


def is_same_name(one: str, other: str) -> bool:
    """Also with the surname first, or with a space for a hyphen."""
    if sorted(fold(one, " ").split()) == sorted(fold(other, " ").split()):
        return True
    return fold(one).replace(" ", "") == fold(other).replace(" ", "")


def is_like_name(one: str, other: str) -> bool:
    """Also with a title or an initial, or with Mueller for Müller. It needs the same birth date too."""
    ones, others = ({_UMLAUT.sub("", word) for word in fold(name, " ").split()} for name in (one, other))
    return len(ones & others) >= min(2, len(ones), len(others)) > 0


class FoldedField(models.TextField):
    """`folded_name` holds `name`, folded. SQLite cannot fold by itself, and PostgreSQL needs an extension."""

    def pre_save(self, model_instance: models.Model, add: bool) -> Any:
        folded = fold(getattr(model_instance, self.attname.removeprefix("folded_")))
        setattr(model_instance, self.attname, folded)
        return folded


def _is_punctuation(letter: str) -> bool:
    """With it go the invisible characters that pasting brings along."""
    category = unicodedata.category(letter)
    return category.startswith("P") or (category in ("Cc", "Cf", "Cs") and not letter.isspace())
