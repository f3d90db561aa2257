// What is in localStorage: small notes, and spare copies of walks that IndexedDB did not take.
// Later versions must go on reading these names and shapes.

import { SHELF } from "./shelf.js";

const PREFIX = `${SHELF}:`;
const WALK = `${PREFIX}walk:`;
const RESERVE = `${PREFIX}reserve`;
const RESERVE_CHARACTERS = 50_000;

// A note that finds no room holds until the page closes, or another tab writes a newer one.
const unwritten = new Map();
addEventListener("storage", ({ key }) => unwritten.delete(key));

export const recall = (name) => JSON.parse(unwritten.get(PREFIX + name) ?? localStorage.getItem(PREFIX + name));

/** Whether the note will outlast the page. */
export function remember(name, value) {
  const [key, text] = [PREFIX + name, JSON.stringify(value)];
  const written = write(key, text);
  if (written) unwritten.delete(key);
  else unwritten.set(key, text);
  return written;
}

/** Whether there was room. Some is held back meanwhile, so that walks never crowd out a pairing. */
export function putSpare(walk) {
  const written = write(RESERVE, " ".repeat(RESERVE_CHARACTERS)) && write(WALK + walk.id, JSON.stringify(walk));
  localStorage.removeItem(RESERVE);
  return written;
}

export const removeSpare = (id) => localStorage.removeItem(WALK + id);

export function spares() {
  const keys = Object.keys(localStorage).filter((key) => key.startsWith(WALK));
  return keys.map((key) => JSON.parse(localStorage.getItem(key))).filter(Boolean);
}

function write(key, text) {
  try {
    localStorage.setItem(key, text);
    return true;
  } catch {
    return false;
  }
}
