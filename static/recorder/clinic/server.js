// The requests of the clinic's phone. They go under the browser's own sign-in, and `?idle` keeps nobody signed in.

import { call, REDIRECTED } from "../api.js";

/** Tells of each answer to `askWhoIsSignedIn`. */
export const signIns = new EventTarget();

let clinicId;

export const pathOf = (patientId, rest = "") => `/test/${patientId ? `${patientId}/` : ""}${rest}`;

/** Undefined until the server has answered, and null when nobody is signed in. */
export const signedInClinic = () => clinicId;

/** The token for a change, which is new after every sign-in. Null without a sign-in or a connection. */
export async function askWhoIsSignedIn({ isActive = false } = {}) {
  const { status, data } = await call("GET", `/test/sign-in-state/${isActive ? "" : "?idle"}`);
  if (status !== 200 && status !== REDIRECTED) return null;
  clinicId = data.clinic_id ?? null;
  signIns.dispatchEvent(new Event("answer"));
  return data.csrf_token ?? null;
}

export async function get(path, query = []) {
  const answer = await call("GET", `${path}?${new URLSearchParams([...query, ["idle", ""]])}`);
  // A record is also not found once someone of another clinic has signed in.
  if (answer.status === REDIRECTED || answer.status === 404) await askWhoIsSignedIn();
  return answer;
}
