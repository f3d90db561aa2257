// The questions before a walk, the safety note and the sensor check.

import * as guard from "./guard.js";
import { recall, remember } from "./local.js";
import * as motion from "./motion.js";
import { ask, element, sentence, show, showOnly } from "./screens.js";

const GRAVITY_MPS2 = 9.81;

/** The keys that the walk will carry, once Start is pressed. Null if the patient went back instead. */
export async function prepare(paired) {
  const offered = paired.tests.map(({ test }) => test);
  const last = recall("choices")?.patientKey === paired.patient_key ? recall("choices") : {};
  const choice = { test: offered[0] };
  const course = () => paired.tests.find(({ test }) => test === choice.test);
  const steps = [
    // First, because the phone may close this app while the patient is in its settings.
    ...(guard.ignoresWakeLock() ? [async () => (await ask("auto-lock")) !== "back"] : []),
    ...(offered.length > 1 ? [() => choose("test", choice, last, offered)] : []),
    () => choose("placement", choice, last),
    () => choose("aid", choice, last),
    async () => (await ask("safety")) !== "back" && ((await getReady({ ...choice, ...course() })) || "again"),
  ];
  for (let step = 0; step < steps.length; ) {
    const done = await steps[step]();
    if (done !== "again") step += done ? 1 : -1;
    if (step < 0) return null;
  }
  remember("choices", { ...choice, patientKey: paired.patient_key });
  return { ...choice, ...course() };
}

async function choose(name, choice, last, offered) {
  for (const button of element(name).querySelectorAll(".choices button")) {
    button.hidden = offered ? !offered.includes(button.value) : false;
    button.classList.toggle("usual", button.value === last[name]);
  }
  const value = await ask(name);
  if (value === "back") return false;
  choice[name] = value;
  return true;
}

/** Whether Start was pressed. */
async function getReady({ test, placement, distance_m }) {
  show("checking");
  const [awake, sensor] = await Promise.all([guard.keepAwake(), motion.check()]);
  showOnly("test", test);
  showOnly("carried", placement === "hand" ? "hand" : "away");
  element("course").textContent = sentence("course", { n: distance_m });
  element("no-wake-lock").hidden = awake || guard.ignoresWakeLock(); // which had a screen of its own
  const outcome = sensor === "live" ? await askWithLevel() : sensor;
  if (outcome === "start") return true;
  guard.letSleep();
  if (outcome !== "back") await ask(outcome);
  return false;
}

/** A spirit level shows that the sensor is live. */
async function askWithLevel() {
  const stop = motion.listen(({ acc: [x, y] }) => {
    const scale = 100 / Math.max(GRAVITY_MPS2, Math.hypot(x, y));
    element("bubble").style.transform = `translate(${x * scale}%, ${-y * scale}%)`;
  });
  const outcome = await ask("ready");
  stop();
  return outcome;
}
