// Small pieces that the lists share.

import { element } from "../screens.js";

export const copyOf = (templateId) => element(templateId).content.firstElementChild.cloneNode(true);
export const part = (within, name) => within.querySelector(`[data-part="${name}"]`);

/** With its day, unless that is today. */
export function timeOf(moment) {
  const when = new Date(moment);
  const day = when.toDateString() === new Date().toDateString() ? {} : { day: "numeric", month: "short" };
  return when.toLocaleString(document.documentElement.lang, { ...day, hour: "2-digit", minute: "2-digit", hourCycle: "h23" });
}
