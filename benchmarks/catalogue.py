"""Write the tables of docs/measures.md from the metric catalogue."""

from analysis.metrics import METRICS, Metric
from analysis.recovery.by_hand import HAND_ERRORS
from analysis.recovery.error import RETEST_ERRORS, RetestError
from analysis.walk import SITES
from benchmarks.pages import DOCS, table, write_table

PAGE = DOCS / "measures.md"
SYSTEMS = {"http://loinc.org": "LOINC", "http://snomed.info/sct": "SNOMED CT"}


def tables() -> dict[str, str]:
    return {
        "catalogue": table(
            ("Measure", "Key", "Unit", "Better", "Meaning", "Code"),
            (
                (m.label, f"`{m.key}`", m.unit, m.better or "", m.definition, _code(m))
                for m in METRICS.values()
            ),
        ),
        "errors": table(
            (
                "Measure",
                "Scale",
                "Foot",
                "Ankle or shank",
                "Lower back",
                "Pocket or thigh",
                "Hand or bag",
                "Typed",
            ),
            (
                (
                    m.label,
                    m.scale.name,
                    *(_error(RETEST_ERRORS.get(m.key, {}).get(site)) for site in SITES),
                    _error(HAND_ERRORS.get(m.key)),
                )
                for m in METRICS.values()
                if m.key in RETEST_ERRORS or m.key in HAND_ERRORS
            ),
        ),
    }


def _code(metric: Metric) -> str:
    return f"{SYSTEMS[metric.code.system]} {metric.code.code}" if metric.code else ""


def _error(error: RetestError | None) -> str:
    if error is None:
        return ""
    size = f"{float(f'{error.sd:.2g}'):g}"
    return f"({size})" if error.provisional else size


if __name__ == "__main__":
    for name, text in tables().items():
        write_table(PAGE, name, text)
