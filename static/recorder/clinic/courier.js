// How the clinic's trials leave the outbox. Each item holds its own patient's id, and goes nowhere else.
// An item is {id, clinicId, patientId, madeAt}, never with a name. A walk adds its `document`. A change to one adds
// its `trialId`, and either `discards` or the `text` typed beside it, which `isConfirmed` once the server's
// question about it (a `refusal` that `isQuestion`) is answered. Later versions must go on reading these shapes.

import { call, upload } from "../api.js";
import { loadWalk } from "../store.js";
import { askWhoIsSignedIn, pathOf, signedInClinic } from "./server.js";

const NOT_NOW = { status: 0, data: {}, retryAfterS: 0 };

export const REFUSALS = [400, 404, 409, 413];

export const canSend = (item) => !signedInClinic() || item.clinicId === signedInClinic();

export async function deliver(item) {
  if (item.trialId && (await loadWalk(item.trialId))) return NOT_NOW; // its walk goes first
  const csrfToken = await askWhoIsSignedIn();
  if (!csrfToken || !canSend(item)) return NOT_NOW;
  const headers = { "X-CSRFToken": csrfToken };
  if (item.document) return upload(pathOf(item.patientId, "walk/?idle"), item.document, { headers });
  const body = new URLSearchParams({ trial: item.trialId, text: item.text ?? "", confirmed: item.isConfirmed ? "yes" : "" });
  return call("POST", pathOf(item.patientId, item.discards ? "discard/?idle" : "by-hand/?idle"), { headers, body });
}
