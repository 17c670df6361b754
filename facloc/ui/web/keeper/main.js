import { holdClicksAfterEdits } from "./patience.js";
import { tabIntoPopovers } from "./popovers.js";
import { forgetWork, hasWork, keptWork, saveWork } from "./store.js";
import { holdKeysBetweenCells } from "./type_ahead.js";

export default function ({ data, setStateValue, setTriggerValue }) {
  // Kept on the window, because the component is mounted anew on every page.
  const keeper = (window.faclocKeeper ??= start());
  keeper.report = () => setStateValue("browser", { width: innerWidth, offer: keeper.offer, refused: keeper.refused, time: Date.now() });
  // In order, so that restored work is saved under its new session before the old copy is forgotten.
  keeper.update = () => {
    keeper.pending = keeper.pending
      .then(() => synchronise(keeper, data, (work) => setTriggerValue("restored", work)))
      .catch(() => noteRefusal(keeper, true));
  };
  keeper.update();
}

function start() {
  const keeper = { pending: Promise.resolve(), offer: null, refused: false };
  let width = innerWidth;
  let timer;
  holdClicksAfterEdits();
  holdKeysBetweenCells();
  tabIntoPopovers();
  // Another tab may have discarded this one's copy.
  new BroadcastChannel("facloc").onmessage = () => keeper.update();
  window.addEventListener("resize", () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      if (Math.abs(innerWidth - width) < 40) return;
      width = innerWidth;
      keeper.report();
    }, 300);
  });
  // The pictures get their colours from Python, and Streamlit changes the theme without a run.
  new MutationObserver(() => keeper.report()).observe(document.querySelector(".stApp"), { attributeFilter: ["class"] });
  // After a reconnection Streamlit waits for the next edit, which a server that has forgotten us would lose.
  const connection = "data-test-connection-state";
  new MutationObserver(([{ target }]) => {
    if (target.getAttribute(connection) === "CONNECTED") setTimeout(() => keeper.report(), 200);
  }).observe(document.body, { subtree: true, attributeFilter: [connection] });
  return keeper;
}

function noteRefusal(keeper, refused) {
  if (keeper.refused === refused) return;
  keeper.refused = refused;
  keeper.report();
}

async function synchronise(keeper, { session, entry, request, chosen }, restore) {
  if (keeper.session !== session) {
    // Work that was on screen a moment ago comes back unasked; work from before a reload is only offered.
    const interrupted = keeper.entry;
    const earlier = interrupted ? [interrupted] : await keptWork().catch(() => []);
    Object.assign(keeper, { session, earlier, entry: null, done: null });
    keeper.offer = interrupted ? null : earlier.map(({ name }) => name || "New scenario");
    if (interrupted) return restore(interrupted.work);
    keeper.report();
  }
  // An earlier, smaller state must not come back unasked in place of work that has grown too large to keep.
  if (!entry) keeper.entry = null;
  if (entry && (entry.work !== keeper.entry?.work || !(await hasWork(entry.slot)))) {
    keeper.entry = entry;
    await saveWork(entry);
    noteRefusal(keeper, false);
  }
  if (request && request !== keeper.done && keeper.earlier[chosen]) {
    keeper.done = request;
    if (request === "restore") return restore(keeper.earlier[chosen].work);
    await forgetWork(keeper.earlier[chosen].slot);
    new BroadcastChannel("facloc").postMessage("discarded");
  }
}
