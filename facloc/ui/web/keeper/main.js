import { holdClicksAfterEdits } from "./patience.js";
import { forgetWork, latestWork, saveWork } from "./store.js";

export default function ({ data, setStateValue, setTriggerValue }) {
  // Kept on the window, because the component is mounted anew on every page.
  const keeper = (window.faclocKeeper ??= start());
  keeper.report = () => setStateValue("browser", { width: innerWidth, offer: keeper.offer, time: Date.now() });
  // In order, so that restored work is saved under its new session before the old copy is forgotten.
  keeper.pending = keeper.pending
    .then(() => synchronise(keeper, data, (work) => setTriggerValue("restored", work)))
    .catch((error) => console.warn("This browser cannot keep the work:", error));
}

function start() {
  const keeper = { pending: Promise.resolve(), offer: null };
  let width = innerWidth;
  let timer;
  holdClicksAfterEdits();
  window.addEventListener("resize", () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      if (Math.abs(innerWidth - width) < 40) return;
      width = innerWidth;
      keeper.report();
    }, 300);
  });
  // After a reconnection Streamlit waits for the next edit, which a server that has forgotten us would lose.
  const connection = "data-test-connection-state";
  new MutationObserver(([{ target }]) => {
    if (target.getAttribute(connection) === "CONNECTED") setTimeout(() => keeper.report(), 200);
  }).observe(document.body, { subtree: true, attributeFilter: [connection] });
  return keeper;
}

async function synchronise(keeper, { session, name, work, request }, restore) {
  if (keeper.session !== session) {
    // Work that was on screen a moment ago comes back unasked; work from before a reload is only offered.
    const interrupted = keeper.work && { session: keeper.session, work: keeper.work };
    const earlier = interrupted || (await latestWork(session).catch(() => null));
    Object.assign(keeper, { session, earlier, work: null, done: null });
    keeper.offer = earlier && !interrupted ? earlier.name || "Untitled scenario" : null;
    if (interrupted) return restore(interrupted.work);
    keeper.report();
  }
  if (work && work !== keeper.work) {
    keeper.work = work;
    await saveWork({ session, name, work });
  }
  if (request && request !== keeper.done && keeper.earlier) {
    keeper.done = request;
    if (request === "restore") restore(keeper.earlier.work);
    else await forgetWork(keeper.earlier.session);
  }
}
