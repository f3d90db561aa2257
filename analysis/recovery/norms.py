"""Means of healthy adults, by age and sex."""

SPEED_SOURCE = (
    "Healthy mean speed: Bohannon and Andrews, Physiotherapy 2011;97:182 (41 studies, 23,111 people), as "
    "tabulated by Plantiga. These are group means, and may not suit short walks from standing or walks with "
    "a turn."
)
UP_AND_GO_SOURCE = "Healthy mean Timed Up and Go: Bohannon 2006 (doi:10.1519/00139143-200608000-00004)."

_UP_AND_GO_S = (8.1, 9.2, 11.3)  # by decade from 60; the last band runs from 80 to 99
# By decade from 20; the last band runs from 80 to 99.
_SPEEDS_MPS = {
    "male": (1.36, 1.43, 1.43, 1.43, 1.34, 1.26, 0.97),
    "female": (1.34, 1.34, 1.39, 1.31, 1.24, 1.13, 0.94),
}


def reference_speed_mps(age_years: int | None, sex: str) -> float | None:
    if age_years is None or not 20 <= age_years <= 99 or sex not in _SPEEDS_MPS:
        return None
    return _SPEEDS_MPS[sex][min(age_years // 10, 8) - 2]


def reference_up_and_go_s(age_years: int | None) -> float | None:
    if age_years is None or not 60 <= age_years <= 99:
        return None
    return _UP_AND_GO_S[min(age_years // 10, 8) - 6]
