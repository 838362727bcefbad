// Charts whose axes are parameters: mark the current value, zoom by recomputing, click to simulate.
(() => {
  const parametersOf = (plot) => Object.entries(plot.figure.behaviour.parameters ?? {});

  lab.charts.decorators.push(({ behaviour: { parameters }, layout }) => {
    if (!parameters) return [];
    const [x, y] = [parameters.x, parameters.y].map((name) => Number(lab.controls.value(name)));
    const common = { type: "scatter", name: "Current value", showlegend: true, hoverinfo: "skip" };
    if (!parameters.y) return [{ ...common, mode: "lines", x: [x, x], y: layout.yaxis.range, line: { color: "var(--allele)", width: 1.5, dash: "solid" } }];
    const marker = { color: "var(--allele)", size: 13, symbol: "circle", line: { color: "var(--paper)", width: 2 } };
    return [{ ...common, mode: "markers", x: [x], y: [y], marker, cliponaxis: false }];
  });

  // As many digits as a pixel is worth.
  function rounded(value, [low, high]) {
    const decimals = Math.ceil(3.3 - Math.log10(high - low));
    return String(Number(value.toFixed(Math.min(Math.max(decimals, 0), 15))));
  }

  function zoom(plot, change) {
    const changes = {};
    for (const [key] of parametersOf(plot)) {
      const limits = plot.figure.layout[`${key}axis`].range;
      const ends = [0, 1].map((end) => change[`${key}axis.range[${end}]`]);
      if (ends.includes(undefined)) continue;
      const [from, to] = ends.map((end) => rounded(Math.min(Math.max(end, limits[0]), limits[1]), ends));
      Object.assign(changes, { [`${key}_from`]: from, [`${key}_to`]: to });
    }
    if (Object.keys(changes).length) lab.controls.change(changes);
  }

  function simulate(plot, event) {
    const box = plot.getBoundingClientRect();
    const pixel = { x: event.clientX - box.left, y: event.clientY - box.top };
    const at = {};
    for (const key of "xy") {
      const axis = plot._fullLayout[`${key}axis`];
      const along = pixel[key] - axis._offset;
      if (along < 0 || along > axis._length) return;
      at[key] = rounded(axis.p2d(along), axis.range);
    }
    const point = Object.fromEntries(parametersOf(plot).map(([key, name]) => [name, at[key]]));
    lab.router.go(lab.router.url("", lab.router.carried(point)));
  }

  lab.on("drawn", ({ plot, isNew }) => {
    if (!isNew) return;
    plot.on("plotly_relayout", (change) => zoom(plot, change));
    plot.addEventListener("pointerdown", (down) => {
      if (down.button || !parametersOf(plot).length) return;
      const pressed = new AbortController();
      const release = (up) => {
        pressed.abort();
        const still = Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) < 5;
        if (up.type === "pointerup" && still) setTimeout(() => simulate(plot, up));
      };
      for (const type of ["pointerup", "pointercancel"]) addEventListener(type, release, { signal: pressed.signal });
    });
  });
})();
