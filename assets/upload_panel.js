// Shows what was understood of a census, and lets the user correct it and choose its cultures.
(() => {
  const { make, census } = lab;
  const PREVIEWED = 200;
  const USES = { fit: "Fit", test: "Test on", omit: "Leave out" };
  const option = ([value, label]) => make("option", { value }, label);
  let problem = "";

  function question({ name, meaning, labels, used }, asked) {
    const open = used ? [] : [make("option", { value: "", disabled: true }, "Choose…")];
    const select = make("select", { id: `choose-${name}`, ariaInvalid: asked ? "true" : null }, ...open, ...labels.map(option));
    Object.assign(select, { value: used, onchange: () => census.correct(name, select.value) });
    return make("div", { className: "control pick" }, make("label", { htmlFor: select.id }, meaning), select);
  }

  function preview({ cultures }) {
    const number = (value) => (value === null ? "–" : String(Number(value.toFixed(3))));
    const stages = (culture, at) => [..."LPA"].map((stage) => number(culture[stage].at(at))).join(", ");
    const heads = ["Culture", "Treatment", "Censuses", "Weeks", "First L, P, A", "Last L, P, A"];
    const rows = cultures.slice(0, PREVIEWED).map((c) => [c.name, c.treatment, c.week.length, `${number(c.week[0])} to ${number(c.week.at(-1))}`, stages(c, 0), stages(c, -1)]);
    const line = (tag) => (cells) => make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));
    const table = make("table", {}, make("thead", {}, line("th")(heads)), make("tbody", {}, ...rows.map(line("td"))));
    return make("div", { className: "scroller" }, make("div", { className: "cells", tabIndex: 0, role: "group", ariaLabel: "The cultures that were read" }, table));
  }

  function showReading(place) {
    const entry = census.shown();
    if (place.entry === entry) return;
    place.entry = entry;
    if (!entry || (entry.reading.error && !entry.reading.offers.length)) return place.replaceChildren();
    const { source, reading } = entry;
    const focused = place.contains(document.activeElement) && document.activeElement.id;
    const leave = make("button", { type: "button", onclick: lab.actions.forgetCensus }, reading.error ? "Cancel" : source.link ? "Close" : "Remove from this browser");
    const badge = reading.census?.simulated ? [make("span", { className: "badge" }, "Simulated, not observed")] : [];
    const title = make("p", {}, make("strong", {}, source.name), ` ${reading.summary ? `· ${reading.summary}` : "has not been read"} `, ...badge);
    const details = make(
      "details",
      { className: "fold", open: Boolean(reading.error || focused) },
      make("summary", {}, "What was understood, and how to correct it"),
      make("div", { className: "questions" }, ...reading.offers.map((offer) => question(offer, reading.asks?.includes(offer.name)))),
      make("ul", { className: "note" }, ...reading.notes.map((note) => make("li", {}, note))),
      ...(reading.census ? [preview(reading.census)] : []),
    );
    const cautions = reading.cautions.map((text) => make("p", { className: "caution" }, text));
    place.replaceChildren(make("div", { className: "spread" }, title, leave), ...cautions, details);
    if (focused) lab.byId(focused)?.focus();
  }

  // "1-3,7" and its numbers.
  const expanded = (text) => (text ?? "").split(",").flatMap((part) => {
    const [first, last = first] = part.split("-").map(Number);
    return Array.from({ length: Math.min(last - first + 1, 5000) }, (_, i) => first + i);
  });
  const ranges = (numbers) => numbers.map((n, i) => (numbers[i - 1] !== n - 1 ? `,${n}` : numbers[i + 1] !== n + 1 ? `-${n}` : "")).join("").slice(1);

  function uses(count) {
    const [omit, test] = ["omit", "test"].map((name) => new Set(expanded(lab.router.query.get(name))));
    return Array.from({ length: count }, (_, i) => (test.has(i + 1) ? "test" : omit.has(i + 1) ? "omit" : "fit"));
  }

  function cultureRow(label, places, className, count) {
    const select = make("select", {}, make("option", { value: "", hidden: true }, "Mixed"), ...Object.entries(USES).map(option));
    select.onchange = () => {
      const all = uses(count).map((use, i) => (places.includes(i) ? select.value : use));
      const listed = (use) => ranges(all.flatMap((own, i) => (own === use ? [i + 1] : []))) || null;
      lab.controls.change({ omit: listed("omit"), test: listed("test") });
    };
    return make("label", { className, places }, make("span", {}, label), select);
  }

  function showCultures(place) {
    const cultures = census.data()?.cultures ?? [];
    if (place.census !== census.data()) {
      place.census = census.data();
      const groups = new Map();
      cultures.forEach(({ treatment }, i) => groups.set(treatment, [...(groups.get(treatment) ?? []), i]));
      const row = (...about) => cultureRow(...about, cultures.length);
      const rows = [...groups].flatMap(([name, places]) => [...(name ? [row(name, places, "group")] : []), ...places.map((i) => row(cultures[i].name, [i], ""))]);
      place.replaceChildren(row("All", [...cultures.keys()], "group"), ...rows);
    }
    const all = uses(cultures.length);
    for (const { places, lastChild } of place.children) lastChild.value = places.every((i) => all[i] === all[places[0]]) ? all[places[0]] : "";
  }

  function show() {
    document.body.dataset.census = String(Boolean(census.data()));
    if (!lab.byId("understood")) return;
    const still = problem && census.data() ? ` ${census.current().source.name} is still in use.` : "";
    lab.say("census-problem", census.busy ? "" : problem + still);
    lab.byId("census-file").parentNode.firstChild.textContent = census.busy ? "Reading…" : "Choose a file";
    showReading(lab.byId("understood"));
    showCultures(lab.byId("cultures"));
  }

  lab.on("census", (news) => {
    problem = news.problem ?? "";
    show();
  });
  lab.on("ready", show);
  lab.on("view", ({ preview }) => preview || show());
})();
