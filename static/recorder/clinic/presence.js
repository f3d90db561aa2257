// Whether patients may be shown: only while someone of this page's clinic is signed in.
// Other pages reload once they are signed out. This one must not, since it may be recording.

import { element } from "../screens.js";
import { askWhoIsSignedIn, signedInClinic, signIns } from "./server.js";

const CHECK_MS = 60_000;
const { clinicId, idleS } = element("who").dataset;

let isPresent = true;
let wasActive = false;
let confirmedMs = Date.now();

export { clinicId };
export const isSignedIn = () => isPresent;

function noteActivity() {
  wasActive = true;
  confirmedMs = Date.now();
}

/** `isBusy` says whether a walk is under way, which counts as activity though nothing is touched. */
export function watch(isBusy, onChange) {
  const set = (present) => {
    if (present === isPresent) return;
    isPresent = present;
    onChange();
  };
  const checkIn = () => {
    if (isBusy()) noteActivity();
    // Without a connection the server cannot say so, but the same time ends the sign-in.
    if (Date.now() - confirmedMs > 1000 * idleS) set(false);
    askWhoIsSignedIn({ isActive: wasActive });
    wasActive = false;
  };
  signIns.addEventListener("answer", () => {
    confirmedMs = Date.now();
    set(signedInClinic() === clinicId);
  });
  for (const name of ["keydown", "pointerdown"]) addEventListener(name, noteActivity, true);
  for (const name of ["online", "pageshow"]) addEventListener(name, checkIn);
  document.addEventListener("visibilitychange", () => document.hidden || checkIn());
  setInterval(checkIn, CHECK_MS);
}
