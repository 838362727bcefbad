// Asks the server for views and hands on the newest. A drag sends previews through a gate;
// letting go sends the full request, which is retried until it succeeds.
(() => {
  const LANES = 4; // Previews in flight. With one, network latency alone would set the frame rate.
  const GAP_MS = 33; // Closer together, answers arrive in bunches and only the last is painted.
  const SETTLE_MS = 120;
  const FIRST_BYTE_MS = 5000;
  const SILENCE_MS = 15000;
  const UPLOAD_MS = 120000;
  const RETRY_MS = [150, 500, 1000, 2000, 3000];

  const previews = new Set();
  let full = null;
  let sent = 0;
  let shown = 0;
  let sentAt = 0;
  let previewWanted = false;
  let timer = null;
  let failures = 0;
  let good = null; // The last settings that the server accepted.

  const live = (lab.live = {
    settled: false, // The last full view that was asked for has arrived.
    load: () => send({ silent: true }),

    preview() {
      previewWanted = true;
      pump();
    },

    commit(source, { soon = false } = {}) {
      live.settled = false;
      clearTimeout(timer);
      if (soon) timer = setTimeout(() => send({ source }), SETTLE_MS);
      else send({ source });
    },

    forget() {
      clearTimeout(timer);
      for (const request of [...previews, full]) request?.abort();
      previewWanted = live.settled = false;
      good = null;
      shown = ++sent;
      progress(1);
    },

    unreachable(is) {
      lab.say("connection", is ? "The server cannot be reached. Your settings are kept; trying again…" : "");
    },
  });

  function progress(fraction) {
    const bar = lab.byId("progress");
    bar.hidden = fraction >= 1;
    bar.style.setProperty("--done", Math.max(fraction, 0.04));
    bar.ariaValueNow = String(Math.round(100 * fraction));
    document.body.dataset.working = String(fraction < 1);
  }

  function pump() {
    const page = lab.router.page;
    if (!previewWanted || !page || previews.size >= (page.heavy ? 1 : LANES)) return;
    const wait = sentAt + GAP_MS - performance.now();
    if (wait > 0) return void setTimeout(pump, wait);
    send({ preview: true });
  }

  async function* views(address, options, request) {
    let watchdog;
    const allow = (ms) => {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => request.abort("timeout"), ms);
    };
    try {
      allow(options.body ? UPLOAD_MS : FIRST_BYTE_MS * (1 + Math.min(failures, 5)));
      const response = await fetch(address, { ...options, signal: request.signal });
      if (response.status >= 400 && response.status < 500 && response.status !== 429) {
        return yield { errors: { "": `The server refused this request (${response.status} ${response.statusText}).` }, progress: 1 };
      }
      if (!response.ok) throw new Error(response.statusText);
      const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
      let text = "";
      for (let part = await reader.read(); !part.done; part = await reader.read()) {
        allow(SILENCE_MS);
        const lines = (text + part.value).split("\n");
        text = lines.pop();
        for (const line of lines) if (line) yield JSON.parse(line);
      }
    } finally {
      clearTimeout(watchdog);
    }
  }

  // Put back the last good value of whatever was refused, and ask again.
  function refused(errors, how) {
    const query = lab.router.query;
    const before = String(query);
    lab.controls.showErrors(errors, query);
    lab.emit("refused", errors);
    if (lab.router.query !== query) return send(how);
    for (const name of Object.keys(errors)) {
      if (good?.has(name)) query.set(name, good.get(name));
      else query.delete(name);
    }
    if (String(query) === before && good) lab.router.query = new URLSearchParams(good);
    if (String(lab.router.query) !== before) send(how);
  }

  async function send(how) {
    const page = lab.router.page;
    live.settled = Boolean(page) && !page.live;
    if (!page?.live) return;
    const { preview = false } = how;
    const request = new AbortController();
    const number = ++sent;
    const query = new URLSearchParams(lab.router.query);
    previewWanted = false;
    sentAt = performance.now();
    clearTimeout(preview ? null : timer);
    full?.abort();
    if (preview) previews.add(request);
    else full = request;

    let complete = false;
    let busy = null;
    try {
      const options = (await page.upload?.()) ?? {};
      const inSight = () => lab.all(".plot").filter(lab.charts.onScreen).map(({ id }) => id);
      const address = lab.router.url(`view/${page.path}`, preview ? `${query}&_preview=1&_charts=${inSight()}` : query);
      for await (const view of views(address, options, request)) {
        if (number < shown) return;
        if ((busy = view.busy)) break;
        complete = view.progress >= 1;
        if (!preview) progress(view.progress);
        if (Object.keys(view.errors).length) {
          if (number === sent) refused(view.errors, how);
          return;
        }
        shown = number;
        if (complete) {
          good = query;
          failures = 0;
          live.unreachable(false);
        }
        if (!preview && !how.silent) lab.router.remember(how.source);
        lab.emit("view", { ...view, preview, latest: number === sent });
      }
    } catch (error) {
      complete = request.signal.aborted && request.signal.reason !== "timeout";
    } finally {
      previews.delete(request);
      if (number === sent) live.settled = complete && !preview;
      if (!complete && number === sent) retry(how, busy);
      pump();
    }
  }

  function retry(how, busy) {
    if (busy) lab.say("connection", "The server is busy with other long calculations. Trying again…");
    else if (failures) live.unreachable(true);
    const number = sent;
    const wait = RETRY_MS[Math.min(failures++, RETRY_MS.length - 1)] * (0.75 + Math.random() / 2);
    setTimeout(() => number === sent && send(how), wait);
  }

  lab.idle = () => live.settled && !lab.census.busy && !lab.lesson.loading && !lab.charts.painting();

  lab.on("view", (view) => {
    for (const [id, text] of Object.entries(view.texts)) lab.say(id, text);
    for (const [id, children] of Object.entries(view.panels)) {
      if (lab.byId(id)) dash_clientside.set_props(id, { children });
    }
  });
})();
