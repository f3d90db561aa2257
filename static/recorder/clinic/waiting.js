// Telling staff what still waits on this phone. It knows no names, so it can be shown to anyone.

import * as outbox from "../outbox.js";
import { element, fill, sentence } from "../screens.js";
import { unsavedCount } from "../store.js";
import { confirmTyped, everyItem, remove } from "./items.js";
import { copyOf, part, timeOf } from "./parts.js";
import { clinicId } from "./presence.js";

export async function describeWaiting() {
  const [items, { complete }] = await Promise.all([everyItem(), outbox.contents()]);
  const waiting = items.filter((item) => !item.refusal);
  const counts = {
    unsaved: unsavedCount(),
    walks_waiting: waiting.filter((item) => item.document).length,
    changes_waiting: waiting.filter((item) => item.trialId).length,
    need_attention: items.length - waiting.length,
    unreadable: Number(!complete),
  };
  const sentences = Object.entries(counts).filter(([, n]) => n).map(([key, n]) => sentence(key, { n }));
  for (const notice of document.querySelectorAll("[data-outbox]")) {
    fill(notice.firstElementChild, sentences.join(" "));
    notice.hidden = !sentences.length;
  }
  element("items").replaceChildren(...items.map(rowOf));
  element("none-waiting").hidden = Boolean(sentences.length);
  element("send-again").hidden = !items.length;
  // Leaving this page would lose what is only in its memory.
  element("sign-in").target = unsavedCount() ? "_blank" : "";
}

function rowOf(item) {
  const row = copyOf("item");
  const isOurs = item.clinicId === clinicId;
  const kind = item.document ? "item_walk" : item.discards ? "item_discard" : "item_by_hand";
  fill(row.querySelector("h2"), sentence(kind, { when: timeOf(item.madeAt), text: isOurs ? item.text : "…" }));
  const refused = item.isQuestion ? "typed_doubted" : "refused";
  const state = !isOurs ? "item_elsewhere" : item.refusal ? refused : "item_waiting";
  fill(part(row, "state"), sentence(state, { reason: item.refusal }));
  row.querySelector(".row").hidden = !isOurs;
  part(row, "open").value = item.patientId;
  part(row, "confirm").hidden = !(item.refusal && item.isQuestion);
  part(row, "confirm").addEventListener("click", () => confirmTyped(item));
  part(row, "remove").hidden = !item.refusal;
  part(row, "remove").addEventListener("click", async () => {
    if (confirm(sentence("confirm_remove"))) await remove(item.id);
    outbox.flush();
  });
  return row;
}

element("send-again").addEventListener("click", () => outbox.retryRefused().then(outbox.flush));
