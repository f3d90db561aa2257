// The test, aid and placement of the next trial. They stay as they are from one trial to the next.

import { isApple } from "../motion.js";
import { element, showOnly } from "../screens.js";
import { readNote, writeNote } from "./tab-notes.js";

const form = element("choices");
const fields = form.elements;
const radioOf = (test) => [...fields.test].find((radio) => radio.value === test);
const hasOwnPace = () => ["2mwt", "6mwt"].includes(fields.test.value);

let patientId;

export const aidLabel = (aid) => [...fields.aid.options].find(({ value }) => value === aid)?.textContent ?? "";
export const testLabel = (test) => radioOf(test)?.labels[0].textContent ?? "";

/** What was chosen for this patient today comes before what the server suggests. */
export function preselect(id, { tests, ...suggested }) {
  patientId = id;
  const chosen = readNote(id, "choices") ?? suggested;
  const usualFirst = new Set([...tests, ...[...fields.test].map((radio) => radio.value)]);
  element("tests").append(...[...usualFirst].map((test) => radioOf(test).labels[0]));
  for (const [name, value] of Object.entries(chosen)) fields[name].value = value;
  describe();
}

/** The keys that the walk will carry. */
export function chosen() {
  const { test, pace, aid, placement, course_m } = Object.fromEntries(new FormData(form));
  const course = { distance_m: Number(course_m), timed_distance_m: Number(fields.course_m.selectedOptions[0].dataset.timedM) };
  return { test, aid, placement, pace: hasOwnPace() ? "comfortable" : pace, ...(test === "10mwt" && course) };
}

function describe() {
  const { test, placement, pace } = chosen();
  showOnly("test", test);
  showOnly("carried", placement === "hand" ? "hand" : "away");
  const named = [test === "10mwt" && "course_m", pace !== "comfortable" && "pace", "aid", "placement"].filter(Boolean);
  const words = named.map((name) => fields[name].selectedOptions[0].textContent);
  element("chosen").textContent = [testLabel(test), ...words].join(" · ");
}

form.addEventListener("change", () => {
  writeNote(patientId, "choices", Object.fromEntries(new FormData(form)));
  describe();
});
form.addEventListener("submit", (event) => event.preventDefault());
element("shake-hint").hidden = !isApple;
