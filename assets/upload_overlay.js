// Lays the user's census over any chart that names its stages in `behaviour.census`.
(() => {
  const { make, census } = lab;
  const MOST_POINTS = 3000;
  const query = () => lab.router.query;

  function chosen() {
    const cultures = census.data()?.cultures ?? [];
    const wanted = query().get("culture") ?? "1";
    if (wanted === "all") return cultures;
    return wanted === "none" ? [] : [cultures[Number(wanted) - 1] ?? cultures[0]].filter(Boolean);
  }

  // The census's week that falls on the run's first, if the two are aligned.
  const origin = () => (Number.isFinite(parseFloat(query().get("from_week"))) ? parseFloat(query().get("from_week")) : null);

  lab.charts.decorators.push(({ behaviour }) => {
    if (!behaviour.census || !lab.byId("overlay-note")) return [];
    const { stages, first, last } = behaviour.census;
    const shift = origin() === null ? 0 : first - origin();
    const whose = census.data()?.simulated ? "Simulated census" : "Your counts";
    return Object.entries(stages).flatMap(([name, { tone, symbol }], i) => {
      const all = chosen().flatMap((culture) => culture.week.map((week, at) => [week + shift, culture[name][at]]));
      const inside = all.filter(([week, value]) => value !== null && week >= first && week <= last);
      const drawn = inside.filter((_, at) => at % Math.ceil(inside.length / MOST_POINTS) === 0);
      if (!drawn.length) return [];
      const marker = { color: `var(--${tone})`, symbol: `${symbol}-open`, size: drawn.length > 150 ? 6 : 10, line: { width: 1.6 } };
      const label = Object.keys(stages).length > 1 ? `${whose}: ${name}` : whose;
      return [{ type: "scatter", mode: "markers", meta: "census", name: label, showlegend: true, marker, x: drawn.map(([x]) => x), y: drawn.map(([, y]) => y) }];
    });
  });

  lab.on("drawing", ({ layout: { yaxis }, extra }) => {
    const top = Math.max(...extra.filter(({ meta }) => meta === "census").flatMap(({ y }) => y));
    if (yaxis.type === "linear") yaxis.range[1] = Math.max(yaxis.range[1], 1.05 * top);
  });

  function fillPicker(select) {
    const cultures = census.data()?.cultures ?? [];
    if (select.census !== census.data()) {
      select.census = census.data();
      const more = select.dataset.cultures === "one" ? [] : [["all", "All cultures"], ["none", "Hide"]];
      const labels = [...cultures.map(({ name }, i) => [String(i + 1), name]), ...more];
      select.replaceChildren(...labels.map(([value, label]) => make("option", { value }, label)));
      select.onchange = () => lab.controls.change({ culture: select.value });
    }
    select.value = lab.controls.value("culture") ?? query().get("culture") ?? "1";
    if (select.selectedIndex < 0) select.selectedIndex = 0;
  }

  function show() {
    lab.all("select[data-cultures]").forEach(fillPicker);
    if (!census.data()) return;
    const aligned = origin() === null ? "" : ` Its week ${origin()} is drawn at the start of the run.`;
    lab.say("overlay-note", `${census.current().source.name}: ${census.current().reading.summary}.${aligned}`);
  }

  lab.on("view", ({ preview }) => preview || show());
  lab.on("census", () => {
    show();
    if (census.data()) lab.charts.redraw(lab.charts.all().filter(({ figure }) => figure.behaviour.census));
  });

  lab.actions.startFromCensus = () => {
    const culture = chosen()[0] ?? census.data().cultures[0];
    const counted = [..."LPAu"].filter((name) => lab.byId(`box-${name}0`) && culture[name].some((value) => value !== null));
    const at = Math.max(culture.week.findIndex((week, i) => week !== culture.week[i + 1] && counted.every((name) => culture[name][i] !== null)), 0);
    const start = counted.filter((name) => culture[name][at] !== null).map((name) => [`${name}0`, culture[name][at]]);
    const weeks = Math.min(Math.max(2 * Math.ceil((culture.week.at(-1) - culture.week[at]) / 2), 20), 10000);
    lab.controls.change({ ...Object.fromEntries(start), weeks, from_week: culture.week[at] });
  };
})();
