// Walks wait here until the server has them. Each goes only under a pairing with its own patient.

import { upload } from "./api.js";
import * as pairing from "./pairing.js";
import { loadWalk, loadWalks, removeWalk, retryUnsaved, saveWalk, unsavedCount } from "./store.js";

const FIRST_RETRY_S = 3;
const LONGEST_RETRY_S = 60;
const REFUSALS = [400, 409, 413];

export const changes = new EventTarget();
/** The server's id of each walk sent since the page opened. */
export const receipts = new Map();

let retryS = FIRST_RETRY_S;
let timer;

/** While a walk is being recorded, no tab may send the part saved so far. A reload lets go of it. */
export const whileRecording = (id, record) => navigator.locks.request(`walk:${id}`, record);

export function start() {
  addEventListener("online", flush);
  document.addEventListener("visibilitychange", () => document.hidden || flush());
  addEventListener("beforeunload", (event) => unsavedCount() && event.preventDefault());
  flush();
}

/** Try each waiting walk once, and plan another try for those that could not go. */
export function flush() {
  return navigator.locks.request("outbox", async () => {
    clearTimeout(timer);
    const waitS = await sendAll().catch(() => retryS);
    retryS = waitS ? Math.min(2 * retryS, LONGEST_RETRY_S) : FIRST_RETRY_S;
    if (waitS) timer = setTimeout(flush, 1000 * waitS);
    changes.dispatchEvent(new Event("change"));
  });
}

export async function contents() {
  const { walks, complete } = await loadWalks();
  return {
    waiting: walks.filter((walk) => !isRefused(walk) && tokenFor(walk)),
    ownerless: walks.filter((walk) => !isRefused(walk) && !tokenFor(walk)),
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

function tokenFor(walk) {
  const paired = pairing.current();
  return paired?.patient_key === walk.patientKey ? paired.token : walk.token;
}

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
  if (complete) await pairing.releaseEnded([...waiting, ...refused].map(tokenFor));
  const settled = complete && !waiting.length && !unsavedCount();
  return settled ? 0 : Math.max(waitS, retryS);
}

/** Seconds that the server asks to be left alone. */
async function send(id) {
  const walk = await loadWalk(id);
  const token = walk && tokenFor(walk);
  if (!token) return 0;
  const { status, data, retryAfterS } = await upload(token, walk.document);
  if ((status === 200 || status === 201) && data.id) {
    receipts.set(id, data.id);
    await removeWalk(id);
  } else if (status === 401) {
    pairing.noteRevoked(token);
    await saveWalk({ ...walk, token: null, refusal: null });
  } else if (REFUSALS.includes(status)) {
    await saveWalk({ ...walk, refusal: data.detail || String(status) });
  } else {
    return retryAfterS;
  }
  return 0;
}
