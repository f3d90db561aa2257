// On every signed-in page of a phone that has recorded for the clinic: send what is waiting, and say so meanwhile.

const template = document.getElementById("waiting-here");

function hasRecorded() {
  try {
    return Boolean(localStorage.getItem(`${template.dataset.shelf}:has_recorded`));
  } catch {
    return false; // storage is blocked, so nothing can be waiting
  }
}

// Other browsers are spared the outbox.
if (hasRecorded()) {
  const notice = template.content.firstElementChild;
  template.after(notice);
  const [outbox, courier] = await Promise.all([import("../outbox.js"), import("./courier.js")]);
  outbox.changes.addEventListener("change", async () => {
    const { waiting, refused } = await outbox.contents();
    notice.hidden = !(waiting.length + refused.length);
  });
  outbox.start(courier);
}
