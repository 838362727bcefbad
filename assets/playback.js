// Plays a run from frames that came with its figures: no request is made while it plays.
(() => {
  const calm = matchMedia("(prefers-reduced-motion: reduce)");
  let run = null;
  let position = null; // In steps; null shows the long-run picture.
  let playing = false;

  const lastStep = () => run.times.length - 1;
  const involved = () => lab.charts.all().filter(({ figure }) => figure.frames.length);

  function between(frames, at) {
    const step = Math.min(Math.floor(at), frames.length - 1);
    const part = at - step;
    const eased = part * part * (3 - 2 * part);
    const next = frames[step + 1] ?? frames[step];
    return frames[step].map((value, i) => value + (next[i] - value) * eased);
  }

  function traceAt(figure, frames) {
    if (frames.reveal) {
      const { x, y } = figure.data[frames.of];
      const count = frames.reveal * Math.floor(position) + 1;
      return { x: x.slice(0, count), y: y.slice(0, count) };
    }
    return { x: frames.across ?? between(frames.x, position), y: between(frames.y, position) };
  }

  function placeCursor(plot) {
    const old = plot.querySelector(".cursor");
    if (position === null || !plot.figure.behaviour.cursor) return old?.remove();
    const cursor = old ?? plot.appendChild(lab.make("div", { className: "cursor" }));
    const { xaxis, margin, width } = plot.layout;
    const time = run.times[0] + position * (run.times[1] - run.times[0] || 0);
    const along = (time - xaxis.range[0]) / (xaxis.range[1] - xaxis.range[0]);
    cursor.style.cssText = `left:${margin.l + along * (width - margin.l - margin.r)}px;top:${margin.t}px;bottom:${margin.b}px`;
  }

  function showControls() {
    if (!lab.byId("scrub") || !run) return;
    const label = position === null ? "Long run" : `${run.unit} ${run.times[Math.floor(position)]}`;
    Object.assign(lab.byId("scrub"), { max: lastStep(), value: Math.floor(position ?? 0), ariaValueText: label });
    lab.say("clock", label);
    lab.say("play", playing ? "Pause" : "Play");
  }

  function seek(to) {
    if (!run) return;
    const switching = (position === null) !== (to === null);
    position = to === null ? null : Math.max(0, Math.min(to, lastStep()));
    showControls();
    for (const plot of lab.charts.all()) if (plot.layout) placeCursor(plot);
    if (switching) return lab.charts.redraw(involved());
    if (position === null) return;
    const moved = involved().filter((plot) => plot.data && (!playing || lab.charts.onScreen(plot)));
    return Promise.all(moved.map((plot) => {
      const { figure } = plot;
      return lab.charts.move(plot, figure.frames.map((frames) => traceAt(figure, frames)), figure.frames.map(({ trace }) => trace));
    }));
  }

  async function play(ticket) {
    let at = position;
    let then = performance.now();
    while (playing === ticket) {
      const now = await new Promise(requestAnimationFrame);
      if (playing !== ticket) break;
      at += (Math.min(Math.max(now - then, 0), 250) / 1000) * Number(lab.byId("speed").value);
      then = now;
      if (at >= lastStep()) playing = false;
      await seek(calm.matches ? Math.floor(at) : at);
    }
  }

  function pauseAt(step) {
    playing = false;
    seek(step);
  }

  Object.assign(lab.actions, {
    play() {
      if (!run) return;
      if (playing) return pauseAt(Math.round(position));
      playing = Symbol("this press of play");
      seek(position === null || position >= lastStep() ? 0 : position);
      play(playing);
    },
    stepOn: () => pauseAt(position === null ? 0 : Math.floor(position) + 1),
    stepBack: () => pauseAt(Math.ceil(position ?? 0) - 1),
    stop: () => pauseAt(null),
  });

  document.addEventListener("input", ({ target }) => {
    if (target.id === "scrub") pauseAt(Number(target.value));
    else if (target.dataset?.param && position !== null) pauseAt(null);
  });

  lab.on("drawing", ({ plot: { figure }, data, layout }) => {
    if (position === null || !figure.frames.length) return;
    if (figure.behaviour.dimWhilePlaying) for (const trace of data) trace.opacity = (trace.opacity ?? 1) * 0.35;
    for (const frames of figure.frames) Object.assign(data[frames.trace], traceAt(figure, frames), { opacity: 1 });
    if (figure.behaviour.playRange) layout.yaxis.range = [...figure.behaviour.playRange];
  });
  lab.on("drawn", ({ plot }) => run && placeCursor(plot));

  lab.on("view", (view) => {
    if (!view.playback) return;
    run = view.playback;
    if (position !== null) position = Math.min(position, lastStep());
    showControls();
  });

  lab.on("address", () => {
    playing = false;
    position = run = null;
  });
})();
