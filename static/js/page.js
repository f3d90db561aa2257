// Small behaviours that pages ask for with data attributes.

for (const button of document.querySelectorAll("[data-print]")) {
  button.addEventListener("click", () => print());
}

for (const form of document.querySelectorAll("form[data-confirm]")) {
  form.addEventListener("submit", (event) => confirm(form.dataset.confirm) || event.preventDefault());
}

// A double click sends a form once.
let sentMs = -Infinity;
addEventListener("submit", (event) => {
  if (event.defaultPrevented || event.target.method !== "post") return;
  if (event.timeStamp - sentMs < 1000) event.preventDefault();
  else sentMs = event.timeStamp;
});

// What must outlive the next load of this page. It is read once, since a confirmation can name a patient.
const CARRIED = "gaitweb.carried";
const main = document.querySelector("main");

function carry(state) {
  try {
    sessionStorage.setItem(CARRIED, JSON.stringify({ path: location.pathname, ...state }));
  } catch {
    // Storage is blocked; the page works without.
  }
}

function takeCarried() {
  try {
    const state = JSON.parse(sessionStorage.getItem(CARRIED));
    sessionStorage.removeItem(CARRIED);
    return state?.path === location.pathname ? state : {};
  } catch {
    return {};
  }
}

function reloadWithMessages() {
  carry({ messages: [...main.querySelectorAll("[data-message]")].map((message) => message.outerHTML) });
  location.reload();
}

const { messages = [], focused } = takeCarried();
main.insertAdjacentHTML("afterbegin", messages.join("")); // as the server wrote and escaped them
if (focused) main.querySelector(`[data-applies-itself] [name="${CSS.escape(focused)}"]:not([type=radio]:not(:checked))`)?.focus({ preventScroll: true });
main.addEventListener("click", ({ target }) => target.closest("[data-dismiss]")?.closest("[data-message]").remove());

// A choice applies itself, and keeps the keyboard's focus. The form's button, marked `data-without-script`, is
// then not needed. A box marked `data-applies-when-left` waits, since a date changes with every digit typed.
for (const form of document.querySelectorAll("form[data-applies-itself]")) {
  for (const button of form.querySelectorAll("[data-without-script]")) button.hidden = true;
  let typing = false;
  form.addEventListener("keydown", () => (typing = true));
  form.addEventListener("pointerdown", () => (typing = false));
  form.addEventListener("change", ({ target }) => {
    const isPicked = !typing && target.matches("[type=date][data-applies-when-left]");
    if (!isPicked && !target.matches("select, [type=checkbox], [type=radio]")) return;
    carry({ focused: target.name });
    form.requestSubmit();
  });
  form.addEventListener("focusout", ({ target, relatedTarget }) => {
    if (!target.matches("[data-applies-when-left]") || target.value === target.defaultValue) return;
    carry({ focused: relatedTarget?.name });
    form.requestSubmit();
  });
}

// `data-copy` names the element whose text or value a button copies.
for (const button of document.querySelectorAll("[data-copy]")) {
  const label = button.textContent;
  button.addEventListener("click", async () => {
    const source = document.getElementById(button.dataset.copy);
    try {
      await navigator.clipboard.writeText(source.value ?? source.textContent.trim());
      button.textContent = button.dataset.copiedText;
    } catch {
      // A page without HTTPS has no clipboard.
      if (source.select) source.select();
      else getSelection().selectAllChildren(source);
      button.textContent = document.execCommand("copy") ? button.dataset.copiedText : button.dataset.selectedText;
    }
  });
  button.addEventListener("blur", () => (button.textContent = label));
}

// Show new results as they arrive, unless that would throw away something being typed or uploaded.
const waiting = document.querySelector("[data-pending-url]");
let busy = false;
for (const name of ["input", "drop"]) addEventListener(name, () => (busy = true), true);

async function watch(delayMs) {
  try {
    const { pending, stalled } = await (await fetch(`${waiting.dataset.pendingUrl}?idle`)).json();
    if (stalled && delayMs > 3000) waiting.textContent = waiting.dataset.stalledText;
    const first = (waiting.dataset.pending ??= String(pending));
    if (pending === 0 || (delayMs > 3000 && pending < Number(first))) {
      if (!busy) return reloadWithMessages();
      if (pending === 0) return (waiting.textContent = waiting.dataset.readyText);
    }
  } catch {
    // The server may be restarting; ask again.
  }
  setTimeout(watch, delayMs, Math.min(delayMs * 1.3, 10000));
}
if (waiting) watch(500);

// Typing or reading keeps a user signed in; a page left alone clears itself once they are signed out.
const signOut = document.querySelector("[data-still-here-url]");
let active = false;
for (const name of ["keydown", "pointerdown", "wheel"]) addEventListener(name, () => (active = true), true);

async function checkIn() {
  const url = signOut.dataset.stillHereUrl + (active ? "" : "?idle");
  active = false;
  const response = await fetch(url, { redirect: "manual" }).catch(() => null);
  if (response?.type !== "opaqueredirect") return;
  dispatchEvent(new Event("signed-out"));
  location.replace(location.pathname + location.search);
}
if (signOut) setInterval(checkIn, 60_000);
