// The drop zone: the server lists the walks in the files, the user checks them, and each is sent on its own.

import { cards, form, words } from "./drop_zone/cards.js";
import { chosenFiles, droppedFiles, withOwnPaths } from "./drop_zone/files.js";
import { regroup } from "./drop_zone/regroup.js";
import { askBeforeLeaving } from "./leaving.js";

const [target, outcomes, outcomeTemplate, refusal, status, progress, submit] = [
  ".drop", "[data-outcomes]", "[data-outcome]", "[data-refusal]", "[role=status]", "progress", ".primary",
].map((selector) => form.querySelector(selector));

function refuse(text) {
  refusal.textContent = text;
  refusal.hidden = false;
}

// fetch() cannot report an upload's progress.
function send(url, uploads, data = new FormData()) {
  for (const { name, value } of form.querySelectorAll(":scope > [type=hidden]")) data.append(name, value);
  for (const { file, path, choice } of uploads) {
    data.append("file", file);
    data.append("path", path);
    data.append("choice", choice);
  }
  status.textContent = words.sending;
  progress.value = 0;
  const request = new XMLHttpRequest();
  request.open("POST", url);
  request.setRequestHeader("Accept", "application/json");
  request.responseType = "json";
  request.upload.addEventListener("progress", ({ loaded, total }) => (progress.value = loaded / (total || Infinity)));
  request.upload.addEventListener("load", () => {
    status.textContent = words.reading;
    progress.removeAttribute("value");
  });
  request.send(data);
  return new Promise((resolve) => request.addEventListener("loadend", () => resolve(request.response ?? { detail: words.failed })));
}

// One thing at a time: files that are dropped during an upload wait for it. `task` gives the closing words.
let work = Promise.resolve();
function inTurn(task) {
  work = work.then(async () => {
    submit.disabled = refusal.hidden = true;
    progress.hidden = false;
    status.textContent = (await task().catch(() => refuse(words.unreadable))) ?? "";
    submit.disabled = false;
    progress.hidden = true;
  });
}

// All listed files are grouped anew, since the new ones may belong with them.
let choices = 0;
async function add(chosen) {
  const listed = cards.flatMap((card) => card.uploads).sort((one, other) => one.choice - other.choice);
  const choice = choices++;
  const fresh = withOwnPaths(chosen, listed).map((upload) => ({ ...upload, choice }));
  if (fresh.length === 0) return;
  const uploads = [...new Set([...listed, ...fresh])];
  if (uploads.length > Number(words.maxFiles)) return refuse(words.tooMany);
  if (uploads.reduce((sum, { file }) => sum + file.size, 0) > Number(words.maxBytes)) return refuse(words.tooLarge);
  const { walks, detail } = await send(words.groupUrl, uploads);
  if (!walks) return refuse(detail);
  // An archive comes back whole, also the walks in it that are stored or removed by now.
  const open = new Set(cards.flatMap((card) => card.parts.flatMap((part) => part.members)));
  const isOpen = (part) => part.uploads.some((upload) => fresh.includes(upload)) || open.has(part.members[0]);
  for (const walk of walks) {
    walk.parts = walk.parts.map((part) => ({ ...part, uploads: part.uploads.map((index) => uploads[index]) })).filter(isOpen);
  }
  regroup(walks.filter((walk) => walk.parts.length));
  return words.found.replace("{count}", cards.filter((card) => card.isReadable).length);
}

function showOutcome(card, { level, detail, notes, url }) {
  const line = outcomeTemplate.content.firstElementChild.cloneNode(true);
  line.classList.add(level);
  line.querySelector("strong").textContent = detail;
  line.querySelector("a").href = url;
  line.querySelector("[data-names]").textContent = card.parts.map((part) => part.name).join(", ");
  line.querySelector("[data-notes]").textContent = notes.join(" ");
  outcomes.append(line);
  card.remove();
}

async function uploadAll() {
  if (cards.length === 0) return refuse(words.noFiles);
  const sent = cards.filter((card) => card.isReadable);
  for (const card of cards) card.element.inert = true;
  let stored = 0;
  for (const card of sent) {
    const answer = await send(form.action, card.uploads, card.answers());
    if (answer.stored) showOutcome(card, answer);
    else card.showProblem(answer);
    if (answer.created) stored += 1;
  }
  for (const card of cards) card.element.inert = false;
  (cards.find((card) => card.asked)?.asked ?? outcomes.querySelector("li:last-child a"))?.focus();
  return [words.done.replace("{count}", stored), cards.length ? words.open.replace("{count}", cards.length) : ""].join(" ");
}

for (const picker of form.querySelectorAll("[type=file]")) {
  const take = () => {
    const chosen = chosenFiles(picker);
    picker.value = "";
    inTurn(() => add(chosen));
  };
  picker.addEventListener("change", take);
  if (picker.files.length) take(); // chosen before this script ran
}

for (const name of ["dragover", "dragleave", "drop"]) {
  form.addEventListener(name, (event) => {
    event.preventDefault();
    target.classList.toggle("over", name === "dragover");
  });
}

form.addEventListener("drop", ({ dataTransfer }) => {
  const dropped = droppedFiles(dataTransfer, Number(words.maxFiles));
  inTurn(async () => add(await dropped));
});

form.addEventListener("submit", (event) => {
  event.preventDefault();
  inTurn(uploadAll);
});

askBeforeLeaving(words.leave, () => cards.some((card) => card.isReadable));
form.classList.add("scripted");
form.querySelector("[data-with-script]").hidden = false;
