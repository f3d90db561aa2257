// Finding the next patient. A found patient's button answers the screen with their id.

import { ask, element, fill, sentence } from "../screens.js";
import { askWhoIsSignedIn, get } from "./server.js";

const PAUSE_MS = 200;
const input = element("query");

let timer;

/** Call it from a tap, so that the keyboard opens. */
export async function search(problem, canGoBack) {
  fill(element("search-note"), problem);
  element("search-back").hidden = !canGoBack;
  element("search").toggleAttribute("data-first", !canGoBack);
  const asked = ask("search");
  input.focus();
  const choice = await asked;
  input.value = "";
  element("found").replaceChildren();
  return choice;
}

async function look() {
  const query = input.value;
  if (!query.trim()) return;
  const { status, data } = await get("/test/search/", [["q", query]]);
  if (input.value !== query) return;
  element("found").replaceChildren(...(data.patients ?? []).map(buttonFor));
  const note = status !== 200 ? "no_connection" : data.has_more ? "more_found" : !data.patients.length && "none_found";
  fill(element("search-note"), note && sentence(note));
}

function buttonFor({ id, name, facts }) {
  const [button, small] = [document.createElement("button"), document.createElement("small")];
  button.value = id;
  small.textContent = facts;
  button.append(name, small);
  return button;
}

// The list goes at once, so that it cannot change under a finger that is on its way to a name.
input.addEventListener("input", () => {
  element("found").replaceChildren();
  fill(element("search-note"), "");
  clearTimeout(timer);
  timer = setTimeout(look, PAUSE_MS);
});
addEventListener("online", look);

// This page outlives a sign-in, and with it the token that it was served with.
element("sign-out").addEventListener("submit", async (event) => {
  event.preventDefault();
  const token = await askWhoIsSignedIn();
  if (!token) return fill(element("search-note"), sentence("not_signed_out"));
  event.target.elements.csrfmiddlewaretoken.value = token;
  event.target.submit();
});
