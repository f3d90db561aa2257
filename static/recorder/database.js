// The walks in IndexedDB. On an iPhone that has been in the background, any step here may fail or never answer.
// Later versions must go on reading these names.

import { SHELF } from "./shelf.js";

const REST_MS = 20_000; // after a silence, so that each step of sending a walk does not wait in its turn

let patienceMs = 5000;
let restingUntilMs = 0;

export const put = (walk) => inTime("readwrite", (walks) => walks.put(walk));
export const get = (id) => inTime("readonly", (walks) => walks.get(id));
export const getAll = () => inTime("readonly", (walks) => walks.getAll());
export const remove = (id) => inTime("readwrite", (walks) => walks.delete(id));

function inTime(mode, act) {
  return new Promise((resolve, reject) => {
    const giveUp = () => reject(new Error("IndexedDB does not answer."));
    if (performance.now() < restingUntilMs) return giveUp();
    const work = transact(mode, act);
    const timer = setTimeout(() => {
      restingUntilMs = performance.now() + REST_MS;
      work.then(noteSlowness, () => {});
      giveUp();
    }, patienceMs);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** A late answer shows a slow phone, whose walks would never be read if it were given no longer. */
function noteSlowness() {
  if (restingUntilMs) patienceMs *= 2;
  restingUntilMs = 0;
}

/** Opened afresh each time: a browser may close the connection of a page that is in the background. */
async function transact(mode, act) {
  const database = await new Promise((resolve, reject) => {
    const opening = indexedDB.open(SHELF, 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("walks", { keyPath: "id" });
    opening.onsuccess = () => resolve(opening.result);
    opening.onerror = () => reject(opening.error);
  });
  return new Promise((resolve, reject) => {
    const transaction = database.transaction("walks", mode, { durability: "strict" });
    const request = act(transaction.objectStore("walks"));
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
  }).finally(() => database.close());
}
