// One walk, from the countdown until it is kept on the phone. Its clock is the sensor's own.

import * as cues from "./cues.js";
import { append, durationS, newDocument } from "./document.js";
import { TIMED_S, watchForEnd } from "./ending.js";
import * as guard from "./guard.js";
import { listen } from "./motion.js";
import * as outbox from "./outbox.js";
import { answer, ask, element, show, showOnly } from "./screens.js";
import { saveWalk } from "./store.js";

const COUNTDOWN_S = 15;
const COUNTDOWN_IN_HAND_S = 5;
const LEAD_IN_S = 2; // recorded before "Go", so that the walk begins from rest
const SHORTEST_S = LEAD_IN_S + 3;
const SAVE_EVERY_S = 5; // what a crash or a flat battery can cost
const SILENT_CHECKS = 3; // a second apart
const CONFIRM_MS = 6000;

/** Ready the phone's sound, screen and storage for `record`. Call it from a tap. */
export function takeOver() {
  navigator.storage?.persist?.().catch(() => {});
  cues.unlock();
  guard.keepAwake();
  guard.coverScreen();
}

/**
 * `owned` is the walk's id and whose it is, which never change afterwards.
 * `end` is "finished", "interrupted" or "cancelled"; `id` is null if nothing was kept.
 * `onCaptured` is told the `end` at once, before the phone is taken out.
 */
export async function record(owned, choice, onCaptured = () => {}) {
  const { id } = owned;
  const walk = { ...owned, document: newDocument(id, choice) };
  let end;
  let seen;
  await outbox.whileRecording(id, async () => {
    end = await capture(walk, choice);
    guard.letSleep();
    const longEnough = durationS(walk.document) >= SHORTEST_S;
    if (end === "finished" && !longEnough) end = "cancelled";
    onCaptured(end);
    // The chime comes first: storage that hangs must not keep the patient walking.
    if (end === "interrupted") cues.interrupted();
    if (end === "finished") {
      cues.finished();
      seen = waitUntilTakenOut();
    }
    if (longEnough) await saveWalk(walk);
    if (seen && choice.distance_m) await addCourse(walk, choice, await seen);
  });
  // The walk leaves at once: many people will not look at the phone again.
  const tried = outbox.flush();
  await seen;
  guard.uncoverScreen();
  return { end, tried, id: durationS(walk.document) >= SHORTEST_S ? id : null };
}

/** The button that was held may also say whether the whole course was walked. */
function waitUntilTakenOut() {
  for (const button of element("finished").querySelectorAll(".hold")) {
    guard.onHold(button, () => answer(button.dataset.wholeCourse));
  }
  return ask("finished");
}

/** Speed is scaled to the course's length, so that is stated only for a walk that covered it. */
async function addCourse(walk, { distance_m, timed_distance_m }, wholeCourse) {
  if ((wholeCourse ?? (await ask("whole-course"))) !== "yes") return;
  Object.assign(walk.document, { distance_m, timed_distance_m });
  await saveWalk(walk);
}

async function capture(walk, { test, placement }) {
  const countdownS = placement === "hand" ? COUNTDOWN_IN_HAND_S : COUNTDOWN_S;
  const hasEnded = watchForEnd(test);
  let goS, finish;
  let second = -countdownS;
  let silentChecks = 0;
  const ended = new Promise((resolve) => (finish = resolve));

  const stopListening = listen((sample) => {
    silentChecks = 0;
    goS ??= sample.timeS + countdownS;
    const sinceGoS = sample.timeS - goS;
    if (sinceGoS >= -LEAD_IN_S) append(walk.document, sinceGoS + LEAD_IN_S, sample);
    if (sinceGoS >= 0 && hasEnded(sinceGoS, sample.acc)) return stop("finished");
    if (Math.floor(sinceGoS) <= second) return;
    if (second < 0 && sinceGoS >= 0) cues.go();
    second = Math.floor(sinceGoS);
    announce(second, test);
    if (second > 0 && second % SAVE_EVERY_S === 0) saveWalk(walk);
  });
  const watchdog = setInterval(() => ++silentChecks > SILENT_CHECKS && stop("interrupted"), 1000);
  // A hidden page gets no motion, and what happened meanwhile cannot be known.
  const onHidden = () => document.hidden && stop("interrupted");
  document.addEventListener("visibilitychange", onHidden);

  function stop(end) {
    stopListening();
    clearInterval(watchdog);
    document.removeEventListener("visibilitychange", onHidden);
    finish(end);
  }

  offerStop(() => stop("finished"));
  announce(second, test);
  show("walking");
  return ended;
}

function announce(second, test) {
  const leftS = TIMED_S[test] - second;
  if (second >= -3 && second < 0) cues.tick();
  if (second > 0 && leftS % 60 === 0) cues.minutesLeft(leftS / 60);
  showOnly("phase", second < 0 ? "countdown" : "recording");
  element("clock").textContent = second < 0 ? -second : minutesAndSeconds(test in TIMED_S ? leftS : second);
}

const minutesAndSeconds = (s) => `${Math.floor(s / 60)}:${String(s % 60).padStart(2, "0")}`;

/** A leg can hold a button down, so stopping takes a second press somewhere else. */
function offerStop(stop) {
  const confirmation = element("stop");
  let timer;
  confirmation.hidden = true;
  confirmation.onclick = stop;
  guard.onHold(element("hold-to-stop"), () => {
    confirmation.hidden = false;
    confirmation.focus();
    clearTimeout(timer);
    timer = setTimeout(() => (confirmation.hidden = true), CONFIRM_MS);
  });
}
