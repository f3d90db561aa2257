"""What the senders were told, which is what the installation must hold to afterwards."""

from collections import Counter
from dataclasses import dataclass, field

from benchmarks.stack import Api


@dataclass(frozen=True)
class Patient:
    id: str
    name: str
    phone: Api
    logger: Api  # a second device, which pushes


@dataclass(frozen=True)
class Upload:
    patient: Patient
    upload_id: str
    recording_id: str


@dataclass(frozen=True)
class Push:
    patient: Patient
    session_id: str
    acknowledged: set[int] = field(default_factory=set)  # the batches' numbers


@dataclass(frozen=True)
class Ledger:
    patients: list[Patient]
    uploads: list[Upload] = field(default_factory=list)
    pushes: list[Push] = field(default_factory=list)
    erased: set[Patient] = field(default_factory=set)  # from when the erasure is first asked for
    kills: Counter[str] = field(default_factory=Counter)
    wrong_answers: list[str] = field(default_factory=list)

    def kept(self) -> list[Patient]:
        return [patient for patient in self.patients if patient not in self.erased]
