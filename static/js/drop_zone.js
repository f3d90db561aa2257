// The patient page's upload: a placement for each file, progress, and the reader's questions.

const form = document.querySelector(".drop-zone");
const words = form.dataset;
const [picker, target, list, rowTemplate, refusal, questions, status, progress, submit] = [
  "[type=file]", ".drop", "[data-files]", "[data-file-row]", "[data-refusal]", "[data-questions]",
  "[role=status]", "progress", ".primary",
].map((selector) => form.querySelector(selector));

const files = new Map(); // a row of the list: its file
let fieldCount = 0;

function labelled(label, control, text) {
  label.textContent = text;
  label.htmlFor = control.id = `walk-field-${fieldCount++}`;
}

function placementRow(name) {
  const row = rowTemplate.content.firstElementChild.cloneNode(true);
  labelled(row.querySelector("label"), row.querySelector("select"), name);
  return row;
}

function add(chosen) {
  for (const file of chosen) {
    const same = (other) => ["name", "size", "lastModified"].every((key) => other[key] === file[key]);
    if ([...files.values()].some(same)) continue;
    const row = placementRow(file.name);
    row.querySelector("button").addEventListener("click", () => {
      files.delete(row);
      changed();
      picker.focus();
    });
    files.set(row, file);
  }
  changed();
}

// Answers were about the files as they were.
function changed() {
  list.replaceChildren(...files.keys());
  list.hidden = files.size === 0;
  questions.replaceChildren();
  questions.hidden = refusal.hidden = true;
}

async function filesIn(entry) {
  if (entry.name.startsWith(".")) return [];
  if (entry.isFile) return [await new Promise((resolve, reject) => entry.file(resolve, reject))];
  const reader = entry.createReader();
  const found = [];
  for (;;) { // a folder is listed a batch at a time
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0 || found.length > Number(words.maxFiles)) return found;
    for (const member of batch) found.push(...(await filesIn(member)));
  }
}

function refuse(text) {
  refusal.textContent = text;
  refusal.hidden = false;
}

function askForValue({ label, choices }, name) {
  const field = Object.assign(document.createElement("div"), { className: "field" });
  const control = Object.assign(document.createElement(choices.length ? "select" : "input"), { name });
  if (choices.length) control.append(...["", ...choices].map((choice) => new Option(choice, choice)));
  field.append(document.createElement("label"), control);
  labelled(field.firstChild, control, label);
  return field;
}

function askForSensors({ choices }) {
  const sensors = Object.assign(document.createElement("ul"), { className: "chosen" });
  for (const name of choices) {
    const row = placementRow(name);
    row.querySelector("button").remove();
    row.querySelector("option").textContent = words.leaveOut;
    row.querySelector("select").dataset.sensor = name;
    sensors.append(row);
  }
  return sensors;
}

function askToConfirm({ label }, name) {
  const field = document.createElement("label");
  field.append(Object.assign(document.createElement("input"), { type: "checkbox", name, value: "true" }), label);
  return field;
}

// A question that was asked before keeps its field, and so its answer.
function fieldFor(question) {
  const { name } = question;
  let field = name === "placement" ? list : questions.querySelector(`[data-question=${name}]`);
  if (!field) {
    field = ({ select: askForSensors, ignore_names: askToConfirm }[name] ?? askForValue)(question, name);
    field.dataset.question = name;
    questions.append(field);
    questions.hidden = false;
  }
  return field;
}

function ask(open) {
  // The lists of files and sensors have no label of their own, so theirs follows the cause.
  refuse(open.map(({ name, cause, label }) => (["placement", "select"].includes(name) ? `${cause} ${label}` : cause)).join("\n"));
  const [first] = open.map(fieldFor);
  first.querySelector("select, input").focus();
}

function body() {
  const data = new FormData(form);
  data.delete("file");
  const sensors = [...questions.querySelectorAll("[data-sensor]")].filter((select) => select.value);
  for (const select of sensors) {
    data.append("select", select.dataset.sensor);
    data.append("placement", select.value);
  }
  // A file's field name tells the server its placement.
  for (const [row, file] of files) data.append((!sensors.length && row.querySelector("select").value) || "file", file);
  return data;
}

// fetch() cannot report an upload's progress.
function send(data) {
  const request = new XMLHttpRequest();
  request.open("POST", form.action);
  request.setRequestHeader("Accept", "application/json");
  request.responseType = "json";
  request.upload.addEventListener("progress", ({ loaded, total }) => (progress.value = loaded / (total || Infinity)));
  request.upload.addEventListener("load", () => {
    status.textContent = words.reading;
    progress.removeAttribute("value");
  });
  request.send(data);
  return new Promise((resolve) => request.addEventListener("loadend", () => resolve(request.response)));
}

function setBusy(busy) {
  submit.disabled = busy;
  progress.hidden = !busy;
  progress.value = 0;
  status.textContent = busy ? words.sending : "";
}

picker.addEventListener("change", () => {
  add([...picker.files]);
  picker.value = "";
});

for (const name of ["dragover", "dragleave", "drop"]) {
  form.addEventListener(name, (event) => {
    event.preventDefault();
    target.classList.toggle("over", name === "dragover");
  });
}

form.addEventListener("drop", async ({ dataTransfer }) => {
  const entries = [...dataTransfer.items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
  add(entries.length ? (await Promise.all(entries.map(filesIn))).flat() : [...dataTransfer.files]);
});

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (files.size === 0) return refuse(words.noFiles);
  if (files.size > Number(words.maxFiles)) return refuse(words.tooMany);
  if ([...files.values()].reduce((sum, file) => sum + file.size, 0) > Number(words.maxBytes)) return refuse(words.tooLarge);
  refusal.hidden = true;
  setBusy(true);
  const answer = await send(body());
  if (answer?.stored) {
    // Without the fragment, the page loads anew at its top, where it says what was read.
    history.replaceState(null, "", location.pathname + location.search);
    return location.replace(location.href);
  }
  setBusy(false);
  if (answer?.questions) ask(answer.questions);
  else refuse(answer?.detail ?? words.failed);
});

form.classList.add("scripted");
add([...picker.files]); // chosen before this script ran
