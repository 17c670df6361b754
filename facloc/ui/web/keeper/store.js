// One slot for each scenario worked on, so that neither a new tab nor an example overwrites earlier work.
// IndexedDB, because a floor picture or a table of distances outgrows localStorage.

const KEPT_SLOTS = 8;
let database;

function done(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

async function entries(mode) {
  if (!database) {
    const opening = indexedDB.open("facloc", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("work", { keyPath: "slot" });
    database = done(opening);
  }
  return (await database).transaction("work", mode).objectStore("work");
}

export async function saveWork(entry) {
  await done((await entries("readwrite")).put({ ...entry, time: Date.now() }));
}

export async function hasWork(slot) {
  return Boolean(await done((await entries("readonly")).count(slot)));
}

export async function forgetWork(slot) {
  await done((await entries("readwrite")).delete(slot));
}

export async function keptWork() {
  const all = (await done((await entries("readonly")).getAll())).sort((a, b) => b.time - a.time);
  for (const old of all.slice(KEPT_SLOTS)) await forgetWork(old.slot);
  return all.slice(0, KEPT_SLOTS);
}
