// One section of the page is shown at a time. A button with a value answers its section.

const SENTENCES = JSON.parse(document.getElementById("sentences").textContent);

export const element = (id) => document.getElementById(id);
export const shown = () => document.querySelector("main > section:not([hidden])");

export function sentence(key, values = {}) {
  return SENTENCES[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

/** Fill an element with text, and hide it when there is none. */
export function fill(target, text) {
  if (target.textContent !== (text || "")) target.textContent = text || "";
  target.hidden = !text;
}

/** Of the elements with this data attribute, show those that list the value. */
export function showOnly(attribute, value) {
  for (const item of document.querySelectorAll(`[data-${attribute}]`)) {
    item.hidden = !item.dataset[attribute].split(" ").includes(value);
  }
}

let respond = null;

export function show(id) {
  respond = null;
  for (const section of document.querySelectorAll("main > section")) section.hidden = section.id !== id;
  const heading = element(id).querySelector("h1");
  heading.tabIndex = -1;
  heading.focus();
  scrollTo(0, 0);
}

/** Show a screen until one of its buttons is pressed, or `answer` is called. */
export function ask(id) {
  show(id);
  return new Promise((resolve) => (respond = resolve));
}

export function answer(value) {
  respond?.(value);
}

addEventListener("click", (event) => {
  const button = event.target.closest("button[value]");
  // The second tap of a shaky hand would land on the next screen's button.
  if (!button || event.detail > 1) return;
  // A scanned code is about to leave the address, and must not stay behind in the history.
  if (!history.state && shown().id !== "scanned") history.pushState("inside", "");
  answer(button.value);
});

// The phone's own Back button goes back one screen, and leaves the app only from the first.
addEventListener("popstate", () => {
  if (location.hash || shown().hasAttribute("data-first")) return;
  history.pushState("inside", "");
  const back = shown().querySelector("button[value=back], button[value=done]");
  if (back) answer(back.value);
});
