// How a paired phone's walks leave the outbox. Each goes only under a pairing with its own patient.

import { upload } from "./api.js";
import * as pairing from "./pairing.js";
import { saveWalk } from "./store.js";

export const REFUSALS = [400, 409, 413];

export const canSend = (walk) => Boolean(tokenFor(walk));

export async function deliver(walk) {
  const token = tokenFor(walk);
  const answer = await upload("recordings/", walk.document, { token });
  if (answer.status === 401) {
    pairing.noteRevoked(token);
    await saveWalk({ ...walk, token: null, refusal: null });
  }
  return answer;
}

export const afterRound = (walksLeft) => pairing.releaseEnded(walksLeft.map(tokenFor));

function tokenFor(walk) {
  const paired = pairing.current();
  return paired?.patient_key === walk.patientKey ? paired.token : walk.token;
}
