// The name under which this page keeps things on the phone. The clinic's pages state their own, so that their
// walks and those of a patient who is paired with the same phone never meet.
// Later versions must go on reading these names.

export const SHELF = document.querySelector("[data-shelf]")?.dataset.shelf ?? "gaitweb-recorder";
