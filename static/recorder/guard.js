// Keeping the screen on, and keeping a pocket from pressing it.

import { isApple } from "./motion.js";

const HOLD_MS = 1500;

let wakeLock = null;

/** Before iOS 18.4, a Home Screen app is granted a wake lock that does nothing (WebKit bug 254545). */
export function ignoresWakeLock() {
  if (!isApple || !navigator.standalone) return false;
  // An iPad that calls itself a Mac gives only Safari's version, which is also the system's.
  const version = /OS (\d+)_(\d+)/.exec(navigator.userAgent) ?? /Version\/(\d+)\.(\d+)/.exec(navigator.userAgent);
  if (!version) return true;
  const [major, minor] = [Number(version[1]), Number(version[2])];
  return major < 18 || (major === 18 && minor < 4);
}

/** Whether a wake lock was granted. */
export async function keepAwake() {
  if (!wakeLock || wakeLock.released) wakeLock = await navigator.wakeLock?.request("screen").catch(() => null);
  return Boolean(wakeLock);
}

export function letSleep() {
  wakeLock?.release();
}

/** Puts the browser's own buttons out of reach, where the phone allows it. Call it from a tap. */
export async function coverScreen() {
  try {
    await document.documentElement.requestFullscreen({ navigationUI: "hide" });
    await screen.orientation.lock("portrait");
  } catch {
    // An iPhone has neither.
  }
}

export function uncoverScreen() {
  if (document.fullscreenElement) document.exitFullscreen().catch(() => {});
}

/** Acts on one finger held on the button. A keyboard needs no holding: no pocket has one. */
export function onHold(button, act) {
  let timer;
  const letGo = () => {
    clearTimeout(timer);
    button.classList.remove("held");
  };
  const finish = () => {
    letGo();
    act();
  };
  button.style.setProperty("--hold", `${HOLD_MS}ms`);
  button.onpointerdown = (event) => {
    letGo();
    if (!event.isPrimary) return;
    button.classList.add("held");
    timer = setTimeout(finish, HOLD_MS);
  };
  button.onpointerup = button.onpointercancel = button.onpointerleave = letGo;
  button.onclick = (event) => event.detail === 0 && act();
}

for (const section of document.querySelectorAll(".guarded")) {
  section.addEventListener("contextmenu", (event) => event.preventDefault());
  // Also keeps a finger that lifts after a hold from tapping whatever has appeared under it.
  section.addEventListener("touchstart", (event) => event.target.closest("#stop") || event.preventDefault());
}
