// Whom this phone records for: {token}, joined by the answer of `devices/me/` once that has come.

import { call } from "./api.js";
import { recall, remember } from "./local.js";

export const current = () => recall("pairing");

/** Null once paired; otherwise the key of the sentence that says why not. */
export async function pair(code) {
  const { status, data } = await call("POST", "devices/", { body: JSON.stringify({ code }) });
  if (status !== 201) return { 400: "code_wrong", 429: "code_throttled" }[status] ?? "code_unsent";
  end();
  remember("pairing", { token: data.token });
  remember("revoked", false);
  return null;
}

export async function refresh() {
  const token = current()?.token;
  if (!token) return;
  const { status, data } = await call("GET", "devices/me/", { token });
  if (current()?.token !== token) return;
  if (status === 200) remember("pairing", { ...data, token });
  if (status === 401) noteRevoked(token);
}

export function noteRevoked(token) {
  if (current()?.token !== token) return;
  remember("pairing", null);
  remember("revoked", true);
}

export const wasRevoked = () => recall("revoked");

/** The token lives on until its waiting walks are sent: see `releaseEnded`. */
export function end() {
  if (current()) remember("ended", [...(recall("ended") ?? []), current().token]);
  remember("pairing", null);
}

/** Take ended pairings off the clinician's list. */
export async function releaseEnded(tokensInUse) {
  for (const token of recall("ended") ?? []) {
    if (tokensInUse.includes(token)) continue;
    const { status } = await call("DELETE", "devices/me/", { token });
    if (status === 204 || status === 401) remember("ended", recall("ended").filter((other) => other !== token));
  }
}
