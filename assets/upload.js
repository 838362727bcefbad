// The user's census. It lives in this browser, and goes along with each request that needs it.
(() => {
  const BUSY_TRIES = 6;
  let kept = null; // {source: {name, file, choices}, reading}, as in IndexedDB.
  let linked = null; // The same, for an example or a host's file that the address names.
  let attempt = null; // One that was refused, and may yet be corrected.
  let ticket = 0;
  let arriving = Promise.resolve();

  function shelf(act) {
    return new Promise((done) => {
      const opening = indexedDB.open(`tribolium-lab:${lab.router.url("")}`, 1);
      opening.onupgradeneeded = () => opening.result.createObjectStore("census");
      opening.onerror = () => done({ failed: true });
      opening.onsuccess = () => {
        const transaction = opening.result.transaction("census", "readwrite");
        const request = act(transaction.objectStore("census"));
        transaction.oncomplete = () => done({ value: request.result });
        transaction.onabort = () => done({ failed: true });
        opening.result.close();
      };
    }).catch(() => ({ failed: true }));
  }
  const restored = shelf((store) => store.get("current")).then(({ value }) => (kept ??= value));

  const linkedName = () => lab.router.query.get("census");
  const census = (lab.census = {
    busy: 0,
    current: () => (linkedName() ? (linked?.source.link === linkedName() ? linked : null) : kept),
    data: () => census.current()?.reading.census,
    shown: () => attempt ?? census.current(),
    correct: (name, value) => load({ ...census.shown().source, choices: corrected(census.shown().source.choices, name, value) }),
  });

  // Another sheet has other columns.
  const corrected = (choices, name, value) => ({ ...(name === "sheet" ? {} : choices), [name]: value });

  async function post(path, body, query) {
    for (let tries = 1; ; tries++) {
      const response = await fetch(lab.router.url(path, query), { method: "POST", body }).catch(() => null);
      if (response?.ok) return response;
      if (response?.status === 413) throw new Error("The file is larger than this site accepts.");
      if (tries < BUSY_TRIES && (!response || response.status > 500)) await new Promise((resume) => setTimeout(resume, 300 * tries));
      else throw new Error((await response?.json().catch(() => null))?.error ?? "The server cannot be reached. Please try again.");
    }
  }

  async function read(source) {
    const reply = await post("census", source.file, new URLSearchParams({ ...source.choices, name: source.name }));
    return { source, reading: await reply.json() };
  }

  async function tracked(work) {
    const own = ++ticket;
    census.busy++;
    lab.emit("census", {});
    let problem = "";
    try {
      await work(() => own === ticket);
    } catch (error) {
      problem = error.message;
    }
    census.busy--;
    if (own === ticket) lab.emit("census", { problem });
  }

  function refuse(entry) {
    attempt = entry;
    throw new Error(`${entry.source.name}: ${entry.reading.error}`);
  }

  const load = (source) =>
    tracked(async (stillWanted) => {
      const entry = await read(source);
      if (!stillWanted()) return;
      if (entry.reading.error) refuse(entry);
      attempt = null;
      if (source.link) linked = entry;
      else kept = entry;
      // Culture numbers and weeks meant something else in the last census.
      const stale = ["omit", "test", "culture", "first_week", "last_week", "scale", ...(source.link ? [] : ["census"])];
      lab.router.forgetOtherPages();
      lab.controls.change(Object.fromEntries(stale.map((name) => [name, null])));
      if (!source.link && (await shelf((store) => store.put(entry, "current"))).failed) {
        throw new Error("This browser would not keep the census, so it lasts only until you reload.");
      }
    });

  async function take(file, name = file.name) {
    const most = Number(lab.byId("census-file").dataset.mostBytes);
    attempt = null;
    if (file.size > most) return lab.emit("census", { problem: `${name}: The file is larger than ${most / 2 ** 20} MB, which is the limit.` });
    // A copy, because a File stops working once it changes on disk.
    const bytes = await file.arrayBuffer().catch(() => null);
    if (bytes) load({ name, file: bytes, choices: {} });
    else lab.emit("census", { problem: `${name} could not be opened. Is it a folder?` });
  }

  function arrive() {
    const link = linkedName();
    attempt = null;
    arriving = tracked(async () => {
      await restored;
      if (!link || linked?.source.link === link) return;
      const reply = await fetch(lab.router.url(`census/${encodeURIComponent(link)}`));
      if (!reply.ok) throw new Error(`This site offers no census called “${link.slice(0, 60)}”.`);
      const entry = await read({ link, name: link, file: await reply.arrayBuffer(), choices: {} });
      if (entry.reading.error) refuse(entry);
      linked = entry;
    });
  }

  lab.on("address", arrive);
  lab.on("ready", () => {
    if (!lab.byId("census-file")) return;
    lab.router.page.upload = async () => {
      await arriving;
      return census.data() ? { method: "POST", body: JSON.stringify(census.data()) } : {};
    };
  });

  const takeCells = (text) => take(new Blob([text]), "Pasted cells");
  document.addEventListener("change", ({ target }) => {
    if (target.id !== "census-file" || !target.files.length) return;
    take(target.files[0]).then(() => (target.value = "")); // So that the same file can come again.
  });
  document.addEventListener("dragover", (event) => lab.byId("census-file") && event.preventDefault());
  document.addEventListener("drop", (event) => {
    const { files } = event.dataTransfer;
    if (!lab.byId("census-file") || !files.length) return;
    event.preventDefault();
    if (files.length > 1) lab.emit("census", { problem: "Drop one file at a time." });
    else take(files[0]);
  });
  document.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (lab.byId("census-file") && text && !event.target.closest?.("input[type=text], textarea")) takeCells(text);
  });

  Object.assign(lab.actions, {
    readCells: () => takeCells(lab.byId("census-cells").value),
    forgetCensus: () =>
      tracked(async () => {
        if (attempt) return void (attempt = null);
        if (!linkedName()) {
          kept = null;
          await shelf((store) => store.delete("current"));
        }
        lab.controls.change({ census: null, omit: null, test: null, culture: null });
      }),
    saveFit: ({ dataset: { file } }) =>
      tracked(async () => {
        const reply = await post(`fit/${file}`, JSON.stringify(census.data()), lab.router.query);
        lab.save(`tribolium-${census.data().simulated ? "simulated-" : ""}${file}`, await reply.blob());
      }),
  });
})();
