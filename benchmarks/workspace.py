"""Time the worklist and a long patient page, in a synthetic clinic of 10,000 patients and 200,000 walks."""

import argparse
import time
from statistics import median

from benchmarks import database
from gaitweb import garbage

REPEATS = 15


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.workspace", description=__doc__)
    parser.add_argument("--postgresql", action="store_true")
    parser.add_argument("--patients", type=int, default=10_000)
    args = parser.parse_args()
    with database.temporary(args.postgresql):
        _measure(args.patients)


def _measure(patients: int) -> None:
    from django.test import Client

    from benchmarks import population
    from gaitweb.accounts.models import Role
    from gaitweb.accounts.users import add_user

    user = add_user("benchmark", "Synthetic clinic", Role.CLINICIAN, None)
    (followed,) = population.add_patients(user.clinic, 1, walks_each=500, days_apart=1)
    population.add_patients(user.clinic, patients, walks_each=20)
    client = Client(headers={"Host": "localhost"})
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    pages = {
        "Worklist": "/",
        "Worklist, a late page by latest surgery": "/?sort=surgery&page=300",
        "Worklist, searched": "/?q=0.12",
        "Patient with 500 walks": followed.get_absolute_url(),
    }
    client.get("/")
    garbage.settle()  # as `gaitweb serve` does
    for name, path in pages.items():
        times_ms = []
        for _ in range(1 + REPEATS):
            start_s = time.perf_counter()
            if (status := client.get(path).status_code) != 200:
                raise RuntimeError(f"{path} answered {status}.")
            times_ms.append(1000 * (time.perf_counter() - start_s))
        print(f"{name}: median {median(times_ms[1:]):.0f} ms, slowest {max(times_ms[1:]):.0f} ms", flush=True)


if __name__ == "__main__":
    main()
