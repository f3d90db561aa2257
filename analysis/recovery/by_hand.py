"""Published retest errors of what is measured with a stopwatch, a tape or a goniometer."""

from analysis.recovery.error import DETECTABLE_ERRORS, RetestError

_AFTER_HIP = "From a retest of 35 people two days after hip replacement (doi:10.33393/aop.2024.3267)."
_TWO_PHYSIOTHERAPISTS = (
    "From two physiotherapists who measured 30 people three days after knee replacement "
    "(doi:10.1186/1471-2474-8-83)."
)
_SPEED = RetestError(0.16 / DETECTABLE_ERRORS, _AFTER_HIP)
_FLEXION = RetestError(
    9.4 / DETECTABLE_ERRORS,
    f"{_TWO_PHYSIOTHERAPISTS} The patients sat; lying down, the error nearly doubled.",
)
_EXTENSION = RetestError(8.4 / DETECTABLE_ERRORS, _TWO_PHYSIOTHERAPISTS)

HAND_ERRORS = {
    "speed_mps": _SPEED,
    "ten_metre_time_s": _SPEED,  # its scale is the speed
    "two_minute_distance_m": RetestError(
        42.5 / DETECTABLE_ERRORS, "From a retest of adults aged 18 to 85 (doi:10.1016/j.apmr.2014.10.006)."
    ),
    "six_minute_distance_m": RetestError(
        _SPEED.sd * 360,
        "Borrowed from the 10 m walk. A retest an hour apart after knee replacement gave 13 m "
        "(doi:10.1007/s00167-012-2054-y), which leaves out the change from day to day.",
        provisional=True,
    ),
    "tug_duration_s": RetestError(2.5 / DETECTABLE_ERRORS, _AFTER_HIP),
    "chair_stand_count": RetestError(
        2.5 / DETECTABLE_ERRORS, "From a retest of 93 people with mild knee arthritis (Gill and others 2022)."
    ),
    "five_stands_s": RetestError(
        4.2 / DETECTABLE_ERRORS,
        "From a published detectable change of 3.6 to 4.2 s, which is known only at second hand.",
        provisional=True,
    ),
    "knee_flexion_left_deg": _FLEXION,
    "knee_flexion_right_deg": _FLEXION,
    "knee_extension_left_deg": _EXTENSION,
    "knee_extension_right_deg": _EXTENSION,
}
