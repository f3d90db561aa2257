import argparse
import sys
import time

from benchmarks import soak as package
from benchmarks.soak.run import Soak, soaked


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.soak", description=package.__doc__)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--minutes", type=float, default=20, help="after so long, it gives up and fails")
    args = parser.parse_args()
    if args.kills < 1 or args.minutes <= 0:
        parser.error("--kills and --minutes must be more than 0.")
    start_s = time.monotonic()
    try:
        with soaked(args.kills, args.seed, 60 * args.minutes) as soak:
            _describe(soak, time.monotonic() - start_s)
            problems = soak.problems()
    except (TimeoutError, RuntimeError) as error:
        problems = [str(error)]
    if problems:
        sys.exit("\n".join(problems))
    print("Nothing acknowledged was lost or doubled, every walk was analysed, and the erased left no row.")


def _describe(soak: Soak, duration_s: float) -> None:
    ledger = soak.ledger
    kills = ", ".join(f"{victim} {times}" for victim, times in sorted(ledger.kills.items()))
    print(f"{ledger.kills.total()} kills in {duration_s / 60:.1f} minutes: {kills}")
    batches = [len(push.acknowledged) for push in ledger.pushes if push.acknowledged]
    print(
        f"Acknowledged: {len(set(ledger.uploads))} walks, and {sum(batches)} batches of {len(batches)} pushes"
    )
    print(f"Erased: {len(ledger.erased)} of {len(ledger.patients)} patients")
    again = sum(
        soak.count(f"{jobs} WHERE attempts > 1") for jobs in ("recordings_analysis", "recorder_assembly")
    )
    replaced = soak.count("recordings_recording WHERE excluded_reason != ''")
    print(f"Of the others: {soak.count('recordings_recording')} walks, {replaced} replaced by a fuller copy")
    print(f"Their jobs that were interrupted and ran again: {again}", flush=True)


if __name__ == "__main__":
    main()
