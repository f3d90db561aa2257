// What the clinic's phone puts in the outbox, in the shapes of `courier.js`.

import { putSpare, remember } from "../local.js";
import * as outbox from "../outbox.js";
import { removeWalk, saveWalk } from "../store.js";
import { clinicId } from "./presence.js";

let lastChange = Promise.resolve();
let lastRead = [];

/** The start of an item, which binds it to its patient. */
export function newItem(patientId, kind) {
  remember("has_recorded", true); // see `reminder.js`
  return { id: `${kind}-${crypto.randomUUID()}`, clinicId, patientId, madeAt: new Date().toISOString() };
}

export async function everyItem() {
  await lastChange;
  return stored();
}

export const typeBeside = (patientId, trialId, text) => change(patientId, trialId, { text });

export const confirmTyped = ({ patientId, trialId, text }) => change(patientId, trialId, { text, isConfirmed: true });

/** The server is told even of a walk that seems unsent, since only its answer may have been lost. */
export const discard = (patientId, trialId) => change(patientId, trialId, { discards: true });

export async function remove(id) {
  for (const item of await everyItem()) {
    if (item.id === id || item.trialId === id) await removeWalk(item.id);
  }
}

/** Changes are made one at a time, and each replaces the trial's earlier ones, so none can overtake a later one. */
function change(patientId, trialId, fields) {
  const item = { ...newItem(patientId, "change"), trialId, ...fields };
  // A page that is closing waits for nothing, so this much is done at once.
  if (putSpare(item)) removeReplaced(item, lastRead);
  lastChange = lastChange.then(async () => {
    await saveWalk(item);
    await removeReplaced(item, await stored());
    outbox.flush();
  });
  return lastChange;
}

function removeReplaced(item, others) {
  const isEarlierText = (other) => other.trialId === item.trialId && !other.discards && other.madeAt < item.madeAt;
  const replaced = others.filter((other) => isEarlierText(other) || (item.discards && other.id === item.trialId));
  return Promise.all(replaced.map(({ id }) => removeWalk(id)));
}

async function stored() {
  const { waiting, ownerless, refused } = await outbox.contents();
  lastRead = [...refused, ...waiting, ...ownerless];
  return lastRead;
}
