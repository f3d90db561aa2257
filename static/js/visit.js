// The forms of a visit. Each works without this script.

import { askBeforeLeaving } from "./leaving.js";

// Before or after is asked only on the day of a surgery.
for (const question of document.querySelectorAll("[data-surgery-days]")) {
  const date = question.closest("form").elements.date;
  const days = question.dataset.surgeryDays.split(" ").filter(Boolean);
  date.addEventListener("input", () => (question.hidden = !days.includes(date.value)));
}

// A range is asked only of a scale that has none.
for (const range of document.querySelectorAll("[data-new-range]")) {
  const scale = range.closest("form").elements.scale;
  const ranged = JSON.parse(document.getElementById("ranged-scales").textContent);
  const update = () => (range.hidden = ["", ...ranged].includes(scale.value.trim().toLowerCase()));
  scale.addEventListener("input", update);
  if (!range.querySelector(".errorlist")) update();
}

// Leaving asks first, if that would throw away something typed.
for (const form of document.querySelectorAll("[data-keeps-typing]")) {
  let unsaved = form.dataset.keepsTyping === "unsaved";
  form.addEventListener("input", () => (unsaved = true));
  addEventListener("submit", () => (unsaved = false));
  askBeforeLeaving(form.dataset.leaveText, () => unsaved);
  form.querySelector("[aria-invalid=true]")?.focus();
}
