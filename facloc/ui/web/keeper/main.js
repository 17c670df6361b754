import { holdClicksAfterEdits } from "./patience.js";
import { forgetWork, latestWork, readWork, saveWork } from "./store.js";

export default function ({ data, setStateValue, setTriggerValue }) {
  // Kept on the window, because the component is mounted anew on every page.
  const keeper = (window.faclocKeeper ??= start());
  keeper.report = () => setStateValue("browser", { session: data.session, width: innerWidth, offer: keeper.offer });
  // In order, so that restored work is saved under its new session before the old copy is forgotten.
  keeper.pending = keeper.pending
    .then(() => synchronise(keeper, data, setTriggerValue))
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
  return keeper;
}

async function synchronise(keeper, { session, name, work, request }, setTriggerValue) {
  // The session changes on a reload, and also when a dropped connection comes back too late.
  if (keeper.session !== session) {
    const latest = await latestWork(session).catch(() => null);
    Object.assign(keeper, { session, work: null, done: null });
    keeper.offer = latest ? { session: latest.session, name: latest.name } : null;
    keeper.report();
  }
  if (work && work !== keeper.work) {
    await saveWork({ session, name, work });
    keeper.work = work;
  }
  if (request && request.action !== keeper.done) {
    keeper.done = request.action;
    if (request.action === "discard") await forgetWork(request.session);
    else setTriggerValue("restored", (await readWork(request.session))?.work ?? "missing");
  }
}
