// The patient who is open, and their trials: what the server has, joined with what still waits on this phone.

import * as outbox from "../outbox.js";
import { element, fill, sentence } from "../screens.js";
import { isSaved } from "../store.js";
import * as choices from "./choices.js";
import { everyItem } from "./items.js";
import { isSignedIn } from "./presence.js";
import { get, pathOf } from "./server.js";
import { showComparisons, showTrials } from "./trial-list.js";

const FIRST_POLL_MS = 400;
const LONGEST_POLL_MS = 10_000;

// {patientId, trials by their id, comparisons}. An answer that arrives for an earlier one is dropped.
let visit = null;
let pollTimer;
let newestAsk = 0;

/** Always the patient whose name is on the screen. */
export const patientId = () => visit?.patientId;

export const hasTrial = (id) => Boolean(visit?.trials.has(id));

/** Null once the patient is open; otherwise why not. */
export async function open(id) {
  const opened = { patientId: id, trials: new Map(), comparisons: [] };
  takeWaiting(opened, await everyItem());
  const { status, data } = await get(pathOf(id, "visit/"), namedTrials(opened));
  if (status !== 200 || !isSignedIn()) return data.detail ?? sentence("no_connection");
  close();
  visit = opened;
  showPatient(data);
  choices.preselect(id, data.choices);
  element("set-up").open = !(data.trials.length + opened.trials.size);
  await take(data);
  return null;
}

/** Takes everything about the patient off the page. */
export function close() {
  document.activeElement?.blur(); // which keeps what was being typed
  visit = null;
  element("who").hidden = true;
  for (const id of ["who-name", "who-facts", "interruption"]) fill(element(id), "");
  showTrials(null, []);
  showComparisons([]);
}

export async function refresh() {
  const [asked, ask] = [visit, ++newestAsk];
  if (!asked) return;
  await show();
  const { status, data } = await get(pathOf(asked.patientId, "visit/"), namedTrials(asked));
  if (visit !== asked || ask !== newestAsk) return;
  if (status === 200) await take(data);
  else if (status !== 404) pollLater(LONGEST_POLL_MS, -1);
}

export async function show() {
  const items = await everyItem();
  if (!visit) return;
  const changes = takeWaiting(visit, items);
  const trials = [...visit.trials.values()].sort((a, b) => new Date(a.started_at) - new Date(b.started_at));
  const withChange = (trial) => ({ ...trial, change: changes.findLast(({ trialId }) => trialId === trial.id) });
  showTrials(visit.patientId, trials.map(withChange), show);
  // They would still count a trial whose discarding has not been sent.
  showComparisons(changes.some((change) => change.discards && !change.refusal) ? [] : visit.comparisons);
  element("start").textContent = sentence("start", { n: trials.length + 1 });
}

function showPatient({ patient, record_url, link }) {
  fill(element("who-name"), patient.name);
  fill(element("who-facts"), patient.facts);
  element("who").hidden = false;
  for (const anchor of document.querySelectorAll("[data-record-link]")) anchor.href = record_url;
  element("qr").innerHTML = link.qr; // the server's own drawing, which holds no text
  element("own-address").textContent = link.url;
  element("loopback").hidden = !link.is_loopback;
}

async function take({ trials, comparisons }) {
  for (const trial of trials) visit.trials.set(trial.id, trial);
  visit.comparisons = comparisons;
  clearTimeout(pollTimer);
  const measuring = trials.filter(({ state }) => state === "measuring").length;
  if (measuring) pollLater(FIRST_POLL_MS, measuring);
  await show();
}

/** Adds the patient's waiting walks to the visit, and returns their waiting changes. */
function takeWaiting({ patientId, trials }, items) {
  const own = items.filter((item) => item.patientId === patientId);
  for (const { id, document: walk, refusal } of own.filter((item) => item.document)) {
    const state = refusal ? "refused" : isSaved(id) ? "waiting" : "not_saved";
    const { test, aid, started_at, timed_distance_m } = walk;
    trials.set(id, { id, test, aid, started_at, timed_distance_m, by_hand: "", state, words: refusal });
  }
  const changes = own.filter((item) => item.trialId);
  for (const { trialId, discards, refusal, madeAt } of changes) {
    // Known by its id alone until the server is asked.
    if (!trials.has(trialId)) trials.set(trialId, { id: trialId, started_at: madeAt, by_hand: "", state: "waiting" });
    if (discards && !refusal) trials.get(trialId).state = "discarded";
  }
  return changes;
}

const namedTrials = ({ trials }) => [...trials.keys()].map((id) => ["trial", id]);

/** Asks only for a count, until that is no longer `measuring`: every read of the record is audited. */
function pollLater(delayMs, measuring) {
  const asked = visit;
  clearTimeout(pollTimer);
  pollTimer = setTimeout(async () => {
    if (visit !== asked) return;
    const { status, data } = await get(pathOf(asked.patientId, "measuring/"), namedTrials(asked));
    if (visit !== asked || status === 404) return;
    if (status !== 200 || data.count === measuring) return pollLater(Math.min(1.3 * delayMs, LONGEST_POLL_MS), measuring);
    refresh();
    outbox.flush(); // a typed value waits for its trial's result
  }, delayMs);
}
