// What the clinic's phone puts in the outbox, in the shapes of `courier.js`.

import { remember } from "../local.js";
import * as outbox from "../outbox.js";
import { removeWalk, saveWalk } from "../store.js";
import { clinicId } from "./presence.js";

let lastChange = Promise.resolve();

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
  lastChange = lastChange.then(async () => {
    await saveWalk(item);
    for (const other of await stored()) {
      const isReplaced = other.trialId === trialId && other.id !== item.id && !other.discards;
      if (isReplaced || (item.discards && other.id === trialId)) await removeWalk(other.id);
    }
    outbox.flush();
  });
  return lastChange;
}

async function stored() {
  const { waiting, ownerless, refused } = await outbox.contents();
  return [...refused, ...waiting, ...ownerless];
}
