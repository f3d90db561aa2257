"""`python -m tests.fuzz_readers FOLDER [libFuzzer's flags]` looks for input that the readers crash on or
are slow at. The corpus and any finding go into FOLDER. Add a saved file's path to run only that."""

import sys
import warnings
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["analysis"]):
    import analysis.readers.exports  # noqa: F401  (the readers load it late, when it would not be instrumented)

from tests.analysis.readers.hostile import MAX_BYTES, seeds, try_input

SLOW_S = 10  # instrumented code is several times slower
# Pieces that chance alone would seldom write.
WORDS = (
    *("1e308", "-1e308", "1e-320", "nan", "inf", "9" * 25, "null", "true", "[]", "{}", "[[", ",,,,", "\n\n"),
    *("0,0,0\n", "00:00:00", "9999-99-99 ", "0001-01-01T", "+99:99", "\\ud800", "²", "٣", "sep=", " 0 Hz"),
    *(
        "time",
        "sensor",
        "device",
        "name",
        "gravity",
        "linear",
        "left",
        "PacketCounter",
        "quat_w",
        "(g)",
        "(ms)",
    ),
)


def run(folder, data):
    try:
        try_input(data)
    except Exception:
        Path(folder, "failed").write_bytes(data)  # libFuzzer's own alarm can end it before it saves this
        raise


def main(folder, *flags):
    warnings.simplefilter("error")
    corpus = Path(folder, "corpus")
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
    words = Path(folder, "words")
    words.write_text(
        "".join('"' + "".join(f"\\x{byte:02x}" for byte in word.encode()) + '"\n' for word in WORDS)
    )
    inputs = [] if any(not flag.startswith("-") for flag in flags) else [str(corpus)]
    limits = [f"-max_len={MAX_BYTES}", f"-timeout={SLOW_S}", f"-artifact_prefix={folder}/"]
    atheris.Setup([sys.argv[0], f"-dict={words}", *limits, *flags, *inputs], lambda data: run(folder, data))
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
