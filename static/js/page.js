// Small behaviours that pages ask for with data attributes.

for (const button of document.querySelectorAll("[data-print]")) {
  button.addEventListener("click", () => print());
}

for (const form of document.querySelectorAll("form[data-confirm]")) {
  form.addEventListener("submit", (event) => confirm(form.dataset.confirm) || event.preventDefault());
}

// A choice applies itself. The form's button, marked `data-without-script`, is then not needed.
for (const form of document.querySelectorAll("form[data-applies-itself]")) {
  for (const button of form.querySelectorAll("[data-without-script]")) button.hidden = true;
  form.addEventListener("change", ({ target }) => target.matches("select, [type=checkbox], [type=radio]") && form.requestSubmit());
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
      if (!busy) return location.reload();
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
  if (response?.type === "opaqueredirect") location.replace(location.pathname + location.search);
}
if (signOut) setInterval(checkIn, 60_000);
