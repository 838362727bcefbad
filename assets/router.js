// The page's settings, which live in the address, and moving between pages.
(() => {
  const MODES = ["embed", "present", "theme", "census"]; // These stay with the user from page to page.
  const root = new URL(".", location.href).pathname;
  let paths = [];
  let visit = 0;
  let waiting = null;
  let carry = null;
  let setAside = null; // A scenario that the current page could not take.
  const ownSettings = new Map(); // What each page was left with, besides the scenario.
  let last = { source: null, at: 0 };
  let focusOnArrival = null;

  const router = (lab.router = {
    MODES,
    page: null,
    query: new URLSearchParams(location.search),
    url: (path, query = "") => root + path + (String(query) ? `?${query}` : ""),

    // The scenario alone, for another page.
    carried(extra = {}) {
      const query = new URLSearchParams({ ...carry, ...extra });
      for (const mode of MODES) if (router.query.has(mode)) query.set(mode, router.query.get(mode));
      return query;
    },

    go(address) {
      history.pushState(null, "", address);
      arrive();
    },

    follow(address) {
      const own = address.searchParams;
      // A lesson chooses its own census.
      const modes = MODES.filter((mode) => mode !== "census" || !(own.has("lesson") || router.query.has("lesson")));
      for (const mode of modes) if (router.query.has(mode) && !own.has(mode)) own.set(mode, router.query.get(mode));
      router.go(address);
    },

    // Record the settings. A burst from one control, such as a held arrow key, is one step back.
    remember(source) {
      const address = router.url(router.page.path, router.query);
      if (address === router.url(router.page.path, new URLSearchParams(location.search))) return;
      const sameBurst = source && source === last.source && performance.now() - last.at < 800;
      history[sameBurst ? "replaceState" : "pushState"](null, "", address);
      last = { source, at: performance.now() };
    },

    forgetOtherPages: () => ownSettings.clear(),

    needsNewLayout: () => !router.page || router.page.shape !== shape(router.page),
  });

  const currentPath = () => location.pathname.slice(root.length);
  const shape = (page) => JSON.stringify([currentPath(), page.structure.map((name) => router.query.get(name))]);

  function requestLayout(attempt = 0) {
    clearTimeout(waiting);
    if (attempt) lab.live.unreachable(true);
    dash_clientside.set_props("route", { data: { path: currentPath(), search: String(router.query), visit: ++visit } });
    waiting = setTimeout(() => requestLayout(attempt + 1), Math.min(3000 * (attempt + 1), 9000));
  }

  function arrive() {
    router.query = new URLSearchParams(location.search);
    lab.live.forget();
    lab.emit("address");
    if (!router.needsNewLayout()) return lab.live.load();
    focusOnArrival = router.page && (document.activeElement?.id || "page");
    if (router.page && router.page.path !== currentPath()) scrollTo(0, 0);
    router.page = null;
    requestLayout();
  }

  const placeOf = (path, model) => JSON.stringify([path, path !== "data" && model, router.query.get("census")]);

  function noteOwnSettings({ sliders }) {
    const shared = [...MODES, "model", "preset", "treatment", "charts", ...Object.keys({ ...carry, ...sliders })];
    const own = [...router.query].filter(([name]) => !shared.includes(name));
    if (!router.query.has("lesson")) ownSettings.set(placeOf(router.page.path, carry?.model), Object.fromEntries(own));
  }

  function updateLinks() {
    for (const link of lab.all("a[data-carry]")) {
      const extra = Object.fromEntries(new URLSearchParams(link.dataset.extra));
      const path = link.dataset.carry;
      const scenario = link.closest(".top") && setAside ? setAside : {};
      const left = link.dataset.extra ? {} : ownSettings.get(placeOf(path, scenario.model ?? carry?.model));
      link.href = router.url(path, router.carried({ ...scenario, ...left, ...extra }));
    }
    for (const link of lab.all("a[data-export]")) {
      const query = new URLSearchParams(router.query);
      for (const [name, value] of new URLSearchParams(link.dataset.extra)) query.set(name, value);
      link.href = router.url(`export/${link.dataset.export}`, query);
    }
  }

  lab.on("shell", (settings) => {
    paths = settings.paths;
    arrive();
  });

  lab.on("page", (page) => {
    if (page.visit !== visit) return;
    clearTimeout(waiting);
    lab.live.unreachable(false);
    setAside = null;
    if (page.unsuited.includes(router.query.get("model"))) {
      // Another model's parameters would mean something else here.
      setAside = carry;
      carry = {};
      router.query = router.carried(router.query.has("analysis") ? { analysis: router.query.get("analysis") } : {});
      history.replaceState(null, "", router.url(page.path, router.query));
      lab.say("page-error", `${page.title} does not apply to that model, so this is the evolutionary LPA model.`);
      setTimeout(() => lab.say("page-error", ""), 6000);
    }
    router.page = { ...page, shape: shape(page) };
    document.title = page.path ? `${page.title} · Tribolium Lab` : "Tribolium Lab";
    for (const link of lab.all(".top nav a")) link.ariaCurrent = link.dataset.carry === page.path ? "page" : null;
    if (focusOnArrival && !router.query.has("step")) (lab.byId(focusOnArrival) ?? lab.byId("page")).focus({ preventScroll: true });
    // A page without a scenario of its own hands on the one that it was given.
    carry ??= page.live || router.query.has("lesson") ? null : Object.fromEntries(router.query);
    updateLinks();
    lab.emit("ready", page);
    lab.live.load();
  });

  lab.on("view", (view) => {
    carry = view.carry ?? carry;
    if (view.address && view.latest) {
      for (const [name, value] of Object.entries(view.address)) router.query.set(name, value);
      history.replaceState(null, "", router.url(router.page.path, router.query));
    }
    if (view.preview) return;
    if (Object.keys(view.carry ?? {}).length) setAside = null;
    if (view.latest) noteOwnSettings(view);
    updateLinks();
  });

  lab.on("mode", updateLinks);

  addEventListener("popstate", arrive);

  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href]");
    if (!link || link.target || event.button || event.ctrlKey || event.metaKey || event.shiftKey) return;
    if (link.origin !== location.origin || !paths.some((path) => root + path === link.pathname)) return;
    event.preventDefault();
    lab.actions.menu(null, false);
    router.follow(new URL(link.href));
  });

  lab.actions.skip = () => lab.byId("page").focus();
  lab.actions.menu = (_, open = !document.body.classList.contains("menu-open")) => {
    document.body.classList.toggle("menu-open", open);
    document.querySelector(".menu").ariaExpanded = String(open);
  };
})();
