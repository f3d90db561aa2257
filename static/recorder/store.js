// The walks on this phone: in IndexedDB, failing that in localStorage, and in memory while the page is open.
// A walk is {id, patientKey, token, document, refusal, revision}; the first release wrote no revision.
// The clinic's shelf has the shapes of `clinic/courier.js`. Later versions must go on reading them all.

import * as database from "./database.js";
import { putSpare, recall, remember, removeSpare, spares } from "./local.js";

const REMOVALS_NOTED = 500;

const inMemory = new Map();
const onlyInMemory = new Set();

export const isSaved = (id) => !onlyInMemory.has(id);
/** How many walks would be lost with the page. */
export const unsavedCount = () => onlyInMemory.size;

/** A fault can leave copies in several places, so each save counts up the walk's revision. */
export function saveWalk(walk) {
  walk.revision = revisionOf(walk) + 1;
  inMemory.set(walk.id, { ...walk });
  return writeDown(inMemory.get(walk.id));
}

export async function retryUnsaved() {
  await Promise.all([...onlyInMemory].map((id) => writeDown(inMemory.get(id))));
}

/** The removal is noted, because IndexedDB may be out of reach now and bring back a part of the walk later. */
export async function removeWalk(id) {
  inMemory.delete(id);
  onlyInMemory.delete(id);
  removeSpare(id);
  remember("removed", [...new Set(removedIds()).add(id)].slice(-REMOVALS_NOTED));
  await database.remove(id).catch(() => {});
}

export async function loadWalk(id) {
  const stored = await database.get(id).catch(() => null);
  return newestCopies(stored ? [stored] : []).get(id);
}

/** If `complete` is false, IndexedDB could not be read and may hold more. */
export async function loadWalks() {
  const stored = await database.getAll().catch(() => null);
  const removed = removedIds();
  for (const { id } of [...(stored ?? []), ...inMemory.values()]) {
    if (removed.includes(id)) await removeWalk(id);
  }
  return { walks: [...newestCopies(stored ?? []).values()], complete: stored !== null };
}

const revisionOf = (walk) => walk.revision ?? 0;
const removedIds = () => recall("removed") ?? [];

async function writeDown(walk) {
  const stored = await database.put(walk).then(() => true, () => false);
  if (inMemory.get(walk.id) !== walk) return; // saved again or removed meanwhile
  if (stored) removeSpare(walk.id);
  if (stored || putSpare(walk)) onlyInMemory.delete(walk.id);
  else onlyInMemory.add(walk.id);
}

function newestCopies(stored) {
  const removed = removedIds();
  const copies = [...stored, ...spares(), ...inMemory.values()].filter(({ id }) => !removed.includes(id));
  copies.sort((a, b) => revisionOf(a) - revisionOf(b));
  return new Map(copies.map((walk) => [walk.id, walk]));
}
