// One entry for each session, so that a new tab never overwrites work that has not been restored yet.
// IndexedDB, because a floor picture or a table of distances outgrows localStorage.

const KEPT_SESSIONS = 5;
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
    opening.onupgradeneeded = () => opening.result.createObjectStore("work", { keyPath: "session" });
    database = done(opening);
  }
  return (await database).transaction("work", mode).objectStore("work");
}

export async function saveWork(entry) {
  await done((await entries("readwrite")).put({ ...entry, time: Date.now() }));
}

export async function forgetWork(session) {
  await done((await entries("readwrite")).delete(session));
}

export async function latestWork(ownSession) {
  const all = await done((await entries("readonly")).getAll());
  const others = all.filter((entry) => entry.session !== ownSession).sort((a, b) => b.time - a.time);
  for (const old of others.slice(KEPT_SESSIONS)) await forgetWork(old.session);
  return others[0];
}
