// Walks wait here until the server has them. A courier knows where each must go: see `courier.js`.

import { SHELF } from "./shelf.js";
import { loadWalk, loadWalks, removeWalk, retryUnsaved, saveWalk, unsavedCount } from "./store.js";

const FIRST_RETRY_S = 3;
const LONGEST_RETRY_S = 60;

export const changes = new EventTarget();
/** The server's id of each walk sent since the page opened. */
export const receipts = new Map();

let courier;
let retryS = FIRST_RETRY_S;
let timer;

/** While a walk is being recorded, no tab may send the part saved so far. A reload lets go of it. */
export const whileRecording = (id, record) => navigator.locks.request(`walk:${id}`, record);

export function start(chosenCourier) {
  courier = chosenCourier;
  addEventListener("online", flush);
  document.addEventListener("visibilitychange", () => document.hidden || flush());
  addEventListener("beforeunload", (event) => unsavedCount() && event.preventDefault());
  flush();
}

/** Try each waiting walk once, and plan another try for those that could not go. */
export function flush() {
  return navigator.locks.request(`outbox:${SHELF}`, async () => {
    clearTimeout(timer);
    const waitS = await sendAll().catch(() => retryS);
    retryS = waitS ? Math.min(2 * retryS, LONGEST_RETRY_S) : FIRST_RETRY_S;
    if (waitS) timer = setTimeout(flush, 1000 * waitS);
    changes.dispatchEvent(new Event("change"));
  });
}

/** Oldest first, where items say when they were made: a change to a walk cannot go before the walk. */
export async function contents() {
  const { walks, complete } = await loadWalks();
  walks.sort((a, b) => (a.madeAt ?? "").localeCompare(b.madeAt ?? ""));
  return {
    waiting: walks.filter((walk) => !isRefused(walk) && courier.canSend(walk)),
    ownerless: walks.filter((walk) => !isRefused(walk) && !courier.canSend(walk)),
    refused: walks.filter(isRefused),
    complete,
  };
}

export async function retryRefused() {
  for (const walk of (await contents()).refused) await saveWalk({ ...walk, refusal: null });
}

export async function discardUnsendable() {
  const { ownerless, refused } = await contents();
  for (const walk of [...ownerless, ...refused]) await removeWalk(walk.id);
}

// The first release, whose walks have no revision, gave up on badly compressed ones. They get one more try.
const isRefused = (walk) => Boolean(walk.refusal && walk.revision);

/** Seconds until the next try, or 0 if none is needed. */
async function sendAll() {
  let waitS = 0;
  for (const { id } of (await contents()).waiting) {
    const sendIfFinished = (lock) => (lock ? send(id) : 0);
    waitS = Math.max(waitS, await navigator.locks.request(`walk:${id}`, { ifAvailable: true }, sendIfFinished));
  }
  await retryUnsaved();
  const { waiting, refused, complete } = await contents();
  // A walk that cannot be read now may still need an ended pairing.
  if (complete) await courier.afterRound?.([...waiting, ...refused]);
  const settled = complete && !waiting.length && !unsavedCount();
  return settled ? 0 : Math.max(waitS, retryS);
}

/** Seconds that the server asks to be left alone. */
async function send(id) {
  const walk = await loadWalk(id);
  if (!walk || !courier.canSend(walk)) return 0;
  const { status, data, retryAfterS } = await courier.deliver(walk);
  if ((status === 200 || status === 201) && data.id) {
    receipts.set(id, data.id);
    await removeWalk(id);
  } else if (courier.REFUSALS.includes(status)) {
    await saveWalk({ ...walk, refusal: data.detail || String(status), isQuestion: data.is_question });
  } else {
    return retryAfterS;
  }
  return 0;
}
