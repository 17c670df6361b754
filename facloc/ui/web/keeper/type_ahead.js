// Streamlit's table opens and closes a cell's editor a moment after the key, and fetches it on first use. Keys typed in
// that moment are lost or run together, and on a busy page an Enter that overtakes the last key's timer drops the whole
// edit. So a key that opens or closes the editor joins a queue, with all that follow it, and each waits for its turn.

// A tick box has no editor to wait for.
const LONGEST_WAIT = 2000;

const isInEditor = () => Boolean(document.activeElement.closest("#portal"));
const isOnCells = () =>
  Boolean(document.activeElement.closest('[class*="st-key-grid-"] canvas')) && !document.querySelector(".gdg-clip-region");

/** Where the focus is about to go, if this key opens or closes the editor. */
function destination({ key, shiftKey }) {
  if (isOnCells() && /^\S$/.test(key)) return isInEditor;
  if (isInEditor() && (["Tab", "Escape"].includes(key) || (key === "Enter" && !shiftKey))) return isOnCells;
}

function pressAgain(event) {
  if (isInEditor() && event.key.length === 1) document.execCommand("insertText", false, event.key);
  else if (isInEditor() && event.key === "Backspace") document.execCommand("delete");
  else document.activeElement.dispatchEvent(new KeyboardEvent("keydown", event));
}

export function holdKeysBetweenCells() {
  const queue = [];
  const tick = () => new Promise((resume) => setTimeout(resume));

  async function pressInTurn() {
    for (await tick(); queue.length; queue.shift()) {
      const hasArrived = destination(queue[0]) ?? (() => true);
      const deadline = performance.now() + LONGEST_WAIT;
      pressAgain(queue[0]);
      do await tick();
      while (!hasArrived() && performance.now() < deadline);
    }
  }

  function hold(event) {
    if (!event.isTrusted || event.ctrlKey || event.metaKey || event.isComposing) return;
    if (!queue.length && !destination(event)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    if (queue.push(event) === 1) pressInTurn();
  }

  window.addEventListener("keydown", hold, true);
}
