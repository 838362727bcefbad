// Draws the server's figures. During a drag it moves the existing traces, which is several
// times quicker than a full redraw, and holds the axes still for as long as it can.
(() => {
  const AT_ONCE = { transition: { duration: 0 }, frame: { duration: 0, redraw: false }, mode: "immediate" };
  const RESCALE_EVERY_MS = 400;
  const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false, doubleClick: false };

  const pending = new Map();
  let painting = false;

  const charts = (lab.charts = {
    decorators: [], // Each may add traces to a figure before it is drawn.
    painting: () => painting || pending.size > 0,
    all: () => lab.all(".plot").filter((plot) => plot.figure),
    move: (plot, data, traces) => Plotly.animate(plot, { data, traces }, AT_ONCE).catch(() => {}),
    onScreen(plot) {
      const { top, bottom, width } = plot.getBoundingClientRect();
      return width > 0 && bottom > 0 && top < innerHeight && plot.checkVisibility?.() !== false;
    },
    redraw(plots = charts.all()) {
      for (const plot of plots) if (!pending.has(plot.id)) pending.set(plot.id, { figure: plot.figure });
      paint();
    },
  });

  const withoutRanges = (layout) => JSON.stringify(layout, (key, value) => (key === "range" ? undefined : value));
  const outline = (traces) => traces.map((trace) => [trace.type, trace.name, trace.mode]).join();

  function overflows(plot, layout) {
    return ["xaxis", "yaxis"].some((name) => {
      const [low, high] = plot.layout[name].range;
      const [wantedLow, wantedHigh] = layout[name].range;
      return Math.max(low - wantedLow, wantedHigh - high) > 0.15 * (high - low);
    });
  }

  function canMove(plot, traces, layout) {
    return (
      plot.drawn?.outline === outline(traces) &&
      plot.drawn.layout === withoutRanges(layout) &&
      traces.every((trace) => trace.type === "scatter") &&
      !(performance.now() - plot.drawn.at > RESCALE_EVERY_MS && overflows(plot, layout))
    );
  }

  async function draw(plot, figure, preview) {
    plot.figure = figure;
    const extra = charts.decorators.flatMap((decorate) => decorate(figure));
    const { data, layout } = lab.look.dress({ data: [...figure.data, ...extra], layout: figure.layout });
    for (const trace of data) trace.visible = !plot.muted?.has(trace.legendgroup ?? trace.name);
    const texts = data.map((trace) => JSON.stringify(trace));
    if (preview && canMove(plot, data, layout)) {
      const changed = texts.flatMap((text, i) => (text === plot.drawn.texts[i] ? [] : [i]));
      plot.drawn.texts = texts;
      if (changed.length) await charts.move(plot, changed.map((i) => data[i]), changed);
      return;
    }
    plot.drawn = { outline: outline(data), layout: withoutRanges(layout), texts, at: performance.now() };
    lab.emit("drawing", { plot, data, layout, extra });
    lab.legend(plot, data);
    plot.ariaLabel = `${plot.parentNode.querySelector("h2").textContent}. ${figure.alt}`;
    const isNew = !plot.data;
    await Plotly.react(plot, data, lab.look.layout(plot, layout), CONFIG);
    if (isNew) sizes.observe(plot);
    lab.emit("drawn", { plot, isNew });
  }

  async function paint() {
    if (painting) return;
    painting = true;
    try {
      while (pending.size) {
        const round = [...pending].map(([id, job]) => ({ plot: lab.byId(id), ...job })).filter(({ plot }) => plot);
        const seen = round.filter(({ plot }) => charts.onScreen(plot));
        pending.clear();
        await Promise.all(seen.map(({ plot, figure, preview }) => draw(plot, figure, preview)));
        if (seen.length) lab.emit("painted");
        for (const { plot, figure, preview } of round.filter((job) => !seen.includes(job))) {
          // Off-screen charts give way to the hand, one at a time.
          if (preview || pending.has(plot.id) || !plot.isConnected) continue;
          await draw(plot, figure, false);
          await new Promise((resume) => setTimeout(resume));
        }
      }
    } finally {
      painting = false;
    }
  }

  const sizes = new ResizeObserver((entries) => {
    const resized = entries.map(({ target }) => target).filter((plot) => {
      const { width, height } = plot.layout ?? {};
      return plot.clientWidth && (width !== plot.clientWidth || height !== plot.clientHeight);
    });
    if (resized.length) requestAnimationFrame(() => charts.redraw(resized));
  });

  let mounted = [];
  lab.on("ready", () => {
    pending.clear();
    for (const plot of mounted) {
      sizes.unobserve(plot);
      Plotly.purge(plot);
    }
    mounted = lab.all(".plot");
  });

  lab.on("view", ({ charts: figures, preview }) => {
    for (const [id, figure] of Object.entries(figures)) pending.set(id, { figure, preview });
    queueMicrotask(paint); // After the controls have taken the view's values.
  });

  lab.actions.save = async (button) => {
    const frame = button.closest(".chart");
    const plot = frame.querySelector(".plot");
    const { format } = button.dataset;
    if (!plot.data) return;
    const layout = {
      ...plot.layout,
      title: { text: frame.querySelector("h2").textContent, x: 0.02 },
      showlegend: true,
      legend: { orientation: "h", y: -0.16 },
      margin: { l: 85, r: 25, t: 55, b: 70 },
      paper_bgcolor: lab.look.colour("paper"),
    };
    const image = await Plotly.toImage({ data: plot.data, layout }, { format, width: 900, height: 560, scale: format === "png" ? 2 : 1, imageDataOnly: true });
    const bytes = format === "svg" ? image : Uint8Array.from(atob(image), (letter) => letter.charCodeAt(0));
    lab.save(`tribolium-${plot.id}.${format}`, new Blob([bytes], { type: format === "svg" ? "image/svg+xml" : "image/png" }));
  };
})();
