"""The database against the ledger. Each check yields a sentence for each thing that is wrong."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from typing import Any

import psycopg
from psycopg import sql

from benchmarks.soak.ledger import Ledger, Push
from benchmarks.soak.traffic import BATCH_SAMPLES
from gaitweb.recorder.push import messages

Database = psycopg.Connection[Any]

AUDIT_TRAIL = "accounts_auditevent"  # it keeps an erased patient's random id


def problems(ledger: Ledger, database: Database) -> list[str]:
    checks = (_uploads, _pushes, _analyses, _erasures)
    return [*ledger.wrong_answers, *(problem for check in checks for problem in check(ledger, database))]


def _uploads(ledger: Ledger, database: Database) -> Iterator[str]:
    """Every upload is sent until it is acknowledged, so the two sets must be the same."""
    kept = {upload for upload in ledger.uploads if upload.patient not in ledger.erased}
    for (_, upload_id), times in Counter((upload.patient, upload.upload_id) for upload in kept).items():
        if times > 1:
            yield f"Doubled: upload {upload_id} was acknowledged as {times} walks."
    acknowledged = {(upload.recording_id, upload.patient.id) for upload in kept}
    query = """
        SELECT id::text, patient_id::text FROM recordings_recording WHERE source_format != 'sensor_logger'
    """
    stored = set(database.execute(query))
    yield from (f"Lost: walk {walk} was acknowledged." for walk, _ in acknowledged - stored)
    yield from (f"Doubled: walk {walk} was never acknowledged." for walk, _ in stored - acknowledged)


def _pushes(ledger: Ledger, database: Database) -> Iterator[str]:
    for push in ledger.pushes:
        if push.acknowledged and push.patient not in ledger.erased:
            yield from _push(push, database)
    query = """
        SELECT id FROM recordings_recording AS walk
        WHERE source_format = 'sensor_logger' AND excluded_reason = ''
        AND NOT EXISTS (SELECT FROM recorder_push WHERE recording_id = walk.id)
    """
    yield from (f"Doubled: walk {walk} counts beside its push's own." for (walk,) in database.execute(query))


def _push(push: Push, database: Database) -> Iterator[str]:
    """A batch whose answer was lost may be stored or not. The walk must hold exactly those that are."""
    digest = [hashlib.sha256(push.session_id.encode()).hexdigest()]
    query = """
        SELECT data FROM recorder_batch JOIN recorder_push AS push ON push.id = push_id
        WHERE session_digest = %s
    """
    stored = [messages.unpack(data).number for (data,) in database.execute(query, digest)]
    if lost := push.acknowledged - set(stored):
        yield f"Lost: batches {sorted(lost)} of {push.session_id} were acknowledged."
    query = """
        SELECT (result #>> '{input,sensors,0,samples}')::int FROM recorder_push
        JOIN recordings_recording AS walk ON walk.id = recorder_push.recording_id AND excluded_reason = ''
        JOIN recordings_analysis AS run ON run.recording_id = walk.id AND is_current
        WHERE session_digest = %s
    """
    samples = sum(count or 0 for (count,) in database.execute(query, digest))
    if samples != (expected := BATCH_SAMPLES * len(set(stored))):
        fault = "Lost" if samples < expected else "Doubled"
        yield f"{fault}: the walk of {push.session_id} has {samples} samples, not {expected}."


def _analyses(ledger: Ledger, database: Database) -> Iterator[str]:
    query = """
        SELECT walk.id, array_agg(state || ' ' || error) FROM recordings_recording AS walk
        LEFT JOIN recordings_analysis ON recording_id = walk.id GROUP BY walk.id
        HAVING count(state) != 1 OR NOT bool_and(state = 'done' AND is_current)
    """
    for walk, runs in database.execute(query):
        yield f"Not analysed once: walk {walk} has the runs {runs}."


def _erasures(ledger: Ledger, database: Database) -> Iterator[str]:
    if not ledger.erased:
        return
    names = [patient.name for patient in ledger.erased]
    ids = [patient.id for patient in ledger.erased]
    ids += [upload.recording_id for upload in ledger.uploads if upload.patient in ledger.erased]
    for (table,) in database.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'public'"):
        query = sql.SQL("SELECT count(*) FROM {} AS found WHERE found::text ~ %s").format(
            sql.Identifier(table)
        )
        for (rows,) in database.execute(query, ["|".join(names if table == AUDIT_TRAIL else names + ids)]):
            if rows:
                yield f"Not erased: {rows} rows of {table}."
