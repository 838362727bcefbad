// The theme, the QR code, and the views that show only one or two charts: presenter and embedded.
(() => {
  const { make } = lab;
  const dark = matchMedia("(prefers-color-scheme: dark)");
  const query = () => lab.router.query;
  const isOn = (mode) => query().get(mode) === "1";
  const LONGEST_QR_LINK = 2000;
  const WARNING = ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname)
    ? "This address works only on this computer, and so do its QR codes. For phones, start the server with --host 0.0.0.0 and open it by its network address."
    : "";

  // An iframe of another site may be refused storage.
  function remembered(theme) {
    try {
      if (theme) localStorage.setItem("tribolium-theme", theme);
      return localStorage.getItem("tribolium-theme");
    } catch {
      return theme;
    }
  }

  function applyLook(chosen) {
    const theme = [chosen, query().get("theme"), remembered()].find((name) => ["light", "dark"].includes(name)) ?? (dark.matches ? "dark" : "light");
    const scale = isOn("present") && innerWidth > 820 ? 1.5 : 1;
    const { dataset } = document.documentElement;
    for (const mode of ["present", "embed"]) document.body.classList.toggle(mode, isOn(mode));
    lab.say("theme", theme === "dark" ? "Light" : "Dark");
    if (dataset.theme === theme && lab.look.scale === scale) return;
    dataset.theme = theme;
    lab.look.scale = scale;
    lab.look.changed();
  }

  const frames = () => lab.all(":is(.lead, .rest) [data-chart]");
  const frameOf = (id) => frames().find(({ dataset }) => dataset.chart === id) ?? lab.all(":is(.lead, .rest) div[id]").find((table) => table.id === id);

  function staged() {
    const named = [...new Set(query().get("charts")?.split(",").map(frameOf))].filter(Boolean);
    // Without a choice, Your data needs its whole page to take a file.
    const byDefault = (isOn("present") || isOn("embed")) && !lab.byId("census-file");
    return (named.length || !byDefault ? named : frames()).slice(0, 2);
  }

  function setStage() {
    const shown = staged();
    for (const node of lab.all(".staged, .holder")) node.classList.remove("staged", "holder");
    document.body.dataset.staged = shown.length;
    shown.forEach((frame, slot) => {
      frame.classList.add("staged");
      frame.style.setProperty("--slot", slot);
      for (let node = frame.parentNode; !node.matches(".desk"); node = node.parentNode) node.classList.add("holder");
    });
    if (shown.length) for (const part of lab.all(".lead, .rest")) part.classList.add("holder");
    lab.all(".stage-bar select").forEach((select, slot) => {
      const titles = frames().map((frame) => make("option", { value: frame.dataset.chart }, frame.querySelector("h2").textContent));
      if (shown[slot]?.id) titles.push(make("option", { value: shown[slot].id }, "Table"));
      select.replaceChildren(make("option", { value: "", hidden: !slot }, slot ? "No second chart" : "Choose a chart"), ...titles);
      Object.assign(select, { value: shown[slot]?.dataset.chart ?? shown[slot]?.id ?? "", hidden: !titles.length });
      select.onchange = () => setMode({ charts: lab.all(".stage-bar select").map(({ value }) => value).filter(Boolean).join(",") });
    });
    const whole = new URLSearchParams(query());
    for (const name of ["embed", "charts"]) whole.delete(name);
    lab.byId("whole-page").href = lab.router.url(lab.router.page?.path ?? "", whole);
  }

  function refresh() {
    applyLook();
    if (lab.router.page) setStage();
  }

  // These change only the look, so the server need not be asked.
  function setMode(changes) {
    for (const [name, value] of Object.entries(changes)) value ? query().set(name, value) : query().delete(name);
    lab.router.remember();
    refresh();
    lab.emit("mode");
  }

  function turn(by) {
    if (lab.lesson.turn(by)) return;
    const all = frames().map(({ dataset }) => dataset.chart);
    const shown = staged();
    const first = Math.max(all.indexOf(shown[0]?.dataset.chart), 0) + by * shown.length;
    const next = Array.from({ length: shown.length || 1 }, (_, i) => all.at((first + i) % all.length));
    if (all.length) setMode({ charts: next.join(",") });
  }

  const codeOf = (link) => lab.router.url("qr.svg", new URLSearchParams({ link }));

  Object.assign(lab.actions, {
    theme() {
      const theme = document.documentElement.dataset.theme === "dark" ? "light" : "dark";
      remembered(theme);
      if (query().has("theme")) setMode({ theme });
      applyLook(theme);
    },
    present() {
      lab.actions.menu(null, false);
      setMode({ present: "1" });
      lab.byId("page").focus();
    },
    leave: () => setMode({ present: null, ...(query().has("lesson") ? {} : { charts: null }) }),
    next: () => turn(1),
    print: () => print(),
    share() {
      const dialog = lab.byId("share");
      if (dialog.open) return dialog.close();
      const link = new URL(location.href);
      for (const name of ["present", "embed", ...(query().has("lesson") ? [] : ["charts"])]) link.searchParams.delete(name);
      const fits = link.href.length <= LONGEST_QR_LINK;
      lab.byId("share-code").replaceChildren(fits ? make("img", { src: codeOf(link), alt: "QR code of this link" }) : `A QR code holds ${LONGEST_QR_LINK} characters, and this link is longer.`);
      lab.byId("share-link").value = link;
      lab.say("share-note", WARNING);
      dialog.showModal();
      dialog.querySelector("button").focus();
    },
  });

  const KEYS = { " ": "play", ArrowRight: "stepOn", ArrowLeft: "stepBack", q: "share", Escape: "leave" };
  const TURNS = { n: 1, PageDown: 1, p: -1, PageUp: -1 };
  document.addEventListener("keydown", (event) => {
    const { key: typed, target } = event;
    const key = typed?.length === 1 ? typed.toLowerCase() : typed;
    if (!isOn("present") || event.ctrlKey || event.metaKey || event.altKey || !(key in KEYS || key in TURNS)) return;
    if (lab.byId("share").open && key !== "q") return;
    // Whatever has the focus keeps the keys that it uses itself, but never a clicker's.
    if (target.matches("input[type=text], textarea, select") && !["PageDown", "PageUp", "Escape"].includes(key)) return;
    if ((key === " " && target.matches("button, summary, [type=checkbox]")) || (key.startsWith("Arrow") && target.matches("[type=range]"))) return;
    event.preventDefault();
    if (key in TURNS) turn(TURNS[key]);
    else lab.actions[KEYS[key]]();
  });

  // Once the hand has used a control, the keys go back to the presenter.
  let byHand = false;
  const release = () => isOn("present") && !lab.byId("share").open && lab.byId("page").focus({ preventScroll: true });
  document.addEventListener("pointerdown", () => (byHand = true));
  document.addEventListener("keydown", () => (byHand = false));
  document.addEventListener("keyup", ({ key, target }) => key === "Enter" && target.matches("input[type=text]") && release());
  document.addEventListener("change", ({ target }) => byHand && target.matches("select") && release());
  document.addEventListener("click", ({ target }) => byHand && target.closest("button, summary, [type=range], [type=checkbox]") && release());

  applyLook();
  dark.addEventListener("change", () => applyLook());
  lab.on("address", () => (lab.router.needsNewLayout() ? applyLook() : refresh()));
  lab.on("view", ({ preview }) => preview || setStage());
  lab.on("ready", () => {
    refresh();
    lab.say("code-warning", WARNING);
    for (const image of lab.all("img[data-qr]")) image.src = codeOf(new URL(image.dataset.qr, location.href));
  });
})();
