from typing import Any

from django import template
from django.conf import settings

from gaitweb.recordings import labels
from gaitweb.recordings.files import intake

register = template.Library()


@register.simple_tag
def drop_zone_settings() -> dict[str, Any]:
    return {
        "placements": labels.PLACEMENT_LABELS,
        "tests": [
            (test, label, labels.pace_label(test, "comfortable"))
            for test, label in labels.TEST_LABELS.items()
        ],
        "paces": labels.PACE_LABELS,
        "aids": labels.AID_LABELS,
        "max_bytes": intake.MAX_UPLOAD_BYTES,
        "too_large": intake.too_large(),
        "max_files": settings.DATA_UPLOAD_MAX_NUMBER_FILES,
    }
