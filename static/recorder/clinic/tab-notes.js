// What a reload must not lose. A note is about one patient, known by id alone, and holds for today in this tab.

import { SHELF } from "../shelf.js";

const keyOf = (patientId, name) => `${SHELF}:${new Date().toDateString()}:${patientId}:${name}`;

export const readNote = (patientId, name) => JSON.parse(sessionStorage.getItem(keyOf(patientId, name)));

export function writeNote(patientId, name, value) {
  try {
    sessionStorage.setItem(keyOf(patientId, name), JSON.stringify(value));
  } catch {
    // There is no room; a trial can be recorded without.
  }
}
