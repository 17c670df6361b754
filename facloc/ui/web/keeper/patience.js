// A table sends an edit a moment after it is made. A click on a link or tab in that moment would remove the
// table first and lose the edit, so such a click is held until the edit has been handled.

const SEND_DELAY = 450;
const LONGEST_HOLD = 3000;

export function holdClicksAfterEdits() {
  let editedAt = -Infinity;
  let repeating = false;

  const inTable = (event) => event.target.closest?.('[data-testid="stDataFrame"], #portal, .gdg-input');
  const noteEdit = () => (editedAt = performance.now());
  const isRunning = () => document.querySelector('[data-test-script-state="running"]');

  function hold(event) {
    if (event.type === "pointerdown" && document.querySelector(".gdg-input")) noteEdit();
    const control = event.target.closest?.('a, button, label, [role="tab"]');
    if (repeating || !control || inTable(event) || performance.now() - editedAt > SEND_DELAY) return;
    if (event.type !== "click") return;
    event.preventDefault();
    event.stopImmediatePropagation();
    const heldAt = performance.now();
    const timer = setInterval(() => {
      const waited = performance.now() - heldAt;
      if (waited < SEND_DELAY || (isRunning() && waited < LONGEST_HOLD)) return;
      clearInterval(timer);
      repeating = true;
      control.click();
      repeating = false;
    }, 50);
  }

  for (const type of ["keydown", "paste"]) window.addEventListener(type, (event) => inTable(event) && noteEdit(), true);
  for (const type of ["pointerdown", "click"]) window.addEventListener(type, hold, true);
}
