// The server's walks onto the cards, keeping what the user has typed and arranged.

import { WalkCard, cards } from "./cards.js";

// A part is known by its first file, since it may gain or lose others.
const continues = (part, old) => part.members.includes(old.members[0]);
const names = (parts) => JSON.stringify(parts.map((part) => part.members).sort());

export function regroup(walks) {
  const before = [...cards];
  const plan = new Map(before.map((card) => [card, { parts: [], doubt: "" }]));
  for (const { parts, doubt } of walks) {
    const pinnedTo = (part) => before.find((card) => card.isArranged && card.parts.some((old) => continues(part, old)));
    const heirs = before.filter((card) => !card.isArranged && parts.some((part) => continues(part, card.parts[0])));
    const home = heirs[0] ?? parts.map(pinnedTo).find(Boolean) ?? new WalkCard();
    if (!plan.has(home)) plan.set(home, { parts: [], doubt: "" });
    for (const merged of heirs.slice(1)) home.takeTyped(merged);
    plan.get(home).doubt ||= doubt;
    for (const part of parts) {
      const old = before.flatMap((card) => card.parts).find((one) => continues(part, one));
      plan.get(pinnedTo(part) ?? home).parts.push({ ...part, chosenPlacement: old?.chosenPlacement });
    }
  }
  for (const [card, { parts, doubt }] of plan) {
    const isChanged = names(parts) !== names(card.parts);
    if (isChanged) card.setParts(parts);
    if (isChanged || !card.isArranged) card.showDoubt(doubt);
  }
}
