// Leaving a page asks first, while that would throw something away.

export function askBeforeLeaving(text, isUnsaved) {
  let mayLeave = false;
  const mustAsk = () => !mayLeave && isUnsaved();
  // A question must not hold a patient's page on the screen after a sign-out.
  addEventListener("signed-out", () => (mayLeave = true));
  addEventListener("pageshow", () => (mayLeave = false));
  addEventListener("beforeunload", (event) => mustAsk() && event.preventDefault());
  // An iPhone has no `beforeunload`.
  addEventListener("click", (event) => {
    if (!mustAsk() || !event.target.closest("a[href]:not([target], [href^='#'])")) return;
    if (event.ctrlKey || event.metaKey || event.shiftKey) return; // it opens elsewhere
    mayLeave = confirm(text);
    if (!mayLeave) event.preventDefault();
  });
}
