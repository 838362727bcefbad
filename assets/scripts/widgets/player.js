// Plays a run from the frames that came with its figures: no request is made while it plays.
import { inSight, move, plots } from "../preview.js";

const { createElement: h, useEffect, useRef, useState } = React;
const SPEEDS = { 1: "Slow", 3: "Normal", 8: "Fast", 25: "Very fast" };
const calm = matchMedia("(prefers-reduced-motion: reduce)");

/** @type {WeakMap<Trace[], Figure>} The long-run picture behind the traces that are playing. */
const resting = new WeakMap();

/** @param {number[][]} frames @param {number} at */
function between(frames, at) {
  const step = Math.min(Math.floor(at), frames.length - 1);
  const [part, next] = [at - step, frames[step + 1] ?? frames[step]];
  return frames[step].map((value, i) => value + (next[i] - value) * part * part * (3 - 2 * part));
}

/** @param {Plot} plot @param {any} frames @param {number} at */
function traceAt({ data }, frames, at) {
  if (!frames.reveal) return { x: frames.across ?? between(frames.x, at), y: between(frames.y, at) };
  const count = frames.reveal * Math.floor(at) + 1;
  return { x: data[frames.of].x.slice(0, count), y: data[frames.of].y.slice(0, count) };
}

/** @param {Plot} plot @param {number | null} at In steps; null is the long run. */
function showStep(plot, at) {
  const { data, layout } = plot;
  const [{ frames, dimWhilePlaying, playRange }, rest] = [layout.meta, resting.get(data)];
  if (at === null) return rest && Plotly.react(plot, rest.data, rest.layout);
  const [moving, places] = [frames.map((/** @type {any} */ own) => traceAt(plot, own, at)), frames.map((/** @type {any} */ own) => own.trace)];
  if (rest) return move(plot, moving, places);
  const played = data.map((trace, i) => ({ ...trace, opacity: (trace.opacity ?? 1) * (dimWhilePlaying && !places.includes(i) ? 0.35 : 1), ...moving[places.indexOf(i)] }));
  resting.set(played, { data, layout });
  return Plotly.react(plot, played, { ...layout, yaxis: { ...layout.yaxis, range: [...(playRange ?? layout.yaxis.range)] } });
}

/** @param {Plot} plot @param {number | null} time */
function placeCursor(plot, time) {
  const holder = /** @type {HTMLElement} */ (plot.closest(".plot"));
  const { xaxis: { range: [low, high] }, margin: { l, r, t, b }, meta } = plot.layout;
  const cursor = holder.querySelector(".cursor") ?? Object.assign(document.createElement("div"), { className: "cursor" });
  if (time === null || !meta.cursor) return cursor.remove();
  holder.appendChild(cursor).setAttribute("style", `left:calc(${l}px + ${(time - low) / (high - low)} * (100% - ${l + r}px));top:${t}px;bottom:${b}px`);
}

/** @param {{run?: {times: number[], unit: string}}} props */
export function Player({ run }) {
  const { times = [0], unit = "" } = run ?? {};
  const last = times.length - 1;
  const [step, setStep] = useState(/** @type {number | null} */ (null));
  const [playing, setPlaying] = useState(false);
  const now = useRef({ at: /** @type {number | null} */ (null), speed: 3 }).current;

  /** @param {number | null} to @param {boolean} everywhere */
  function seek(to, everywhere = true) {
    const at = (now.at = to === null ? null : Math.max(0, Math.min(to, last)));
    setStep(at === null ? null : Math.floor(at));
    for (const plot of plots()) placeCursor(plot, at === null ? null : times[0] + at * (times[1] - times[0] || 0));
    return Promise.all(plots().map((plot) => plot.layout.meta.frames.length && (everywhere || inSight(plot)) && showStep(plot, at)));
  }
  const pauseAt = (/** @type {number | null} */ to) => run && (setPlaying(false), seek(to));

  useEffect(() => {
    const stop = () => now.at !== null && pauseAt(null);
    const onInput = (/** @type {any} */ { target }) => target.closest(".control") && stop();
    stop();
    addEventListener("input", onInput, true);
    return () => removeEventListener("input", onInput, true);
  }, [run]);

  useEffect(() => {
    let live = playing;
    (async () => {
      for (let at = now.at ?? 0, then = performance.now(); live; ) {
        const time = await new Promise(requestAnimationFrame);
        if (!live || now.at === null) break;
        [at, then] = [at + (Math.min(Math.max(time - then, 0), 250) / 1000) * now.speed, time];
        if (at >= last) return pauseAt(last);
        await seek(calm.matches ? Math.floor(at) : at, false);
      }
    })();
    return () => void (live = false);
  }, [playing]);

  function play() {
    if (playing) return pauseAt(Math.round(now.at ?? 0));
    pauseAt(now.at === null || now.at >= last ? 0 : now.at);
    setPlaying(Boolean(run));
  }
  const label = step === null ? "Long run" : `${unit} ${times[step]}`;
  const speeds = Object.entries(SPEEDS).map(([value, words]) => h("option", { key: value, value }, words));
  return h(
    "div",
    { className: "player", role: "group", "aria-label": "Playback" },
    h("button", { id: "play", className: "primary", onClick: play }, playing ? "Pause" : "Play"),
    h("button", { id: "step-back", "aria-label": "Step back", onClick: () => pauseAt(Math.ceil(now.at ?? 0) - 1) }, "‹"),
    h("button", { id: "step-on", "aria-label": "Step forward", onClick: () => pauseAt(now.at === null ? 0 : Math.floor(now.at) + 1) }, "›"),
    h("input", { type: "range", id: "scrub", max: last, value: step ?? 0, "aria-label": "Time", "aria-valuetext": label, onChange: ({ target }) => pauseAt(Number(target.value)) }),
    h("span", { id: "clock" }, label),
    h("select", { id: "speed", defaultValue: 3, "aria-label": "Playback speed", onChange: (/** @type {any} */ { target }) => (now.speed = Number(target.value)) }, speeds),
    h("button", { title: "Back to the long-run picture", onClick: () => pauseAt(null) }, "Stop"),
  );
}
