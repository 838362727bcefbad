// While a slider is held, calls the page's callback through its api_endpoint and paints the answers.
// Through Dash's renderer a drag paints half as often; docs/architecture.md has the reasons.
import { AXES, drawByPlotly, drawOnCanvas } from "./canvas.js";
import { DRAWING, claim } from "./connection.js";
import { all, one, propsOf, update } from "./dash.js";
import { holdHeights } from "./heights.js";
import { showStages } from "./life_cycle.js";
import { untranslated } from "./translation.js";

const GAP_MS = 17; // About a frame: answers that come closer together could not all be painted.
const SLOWEST_PAINT_MS = 200; // One stall must not slow the rest of the drag.
const WORDS_EVERY_MS = 100; // Nobody reads faster, and each change lays the page out again.
const TIMEOUT_MS = 5000;
const RESCALE_EVERY_MS = 400;
const RESTING_MS = 150;
const AT_ONCE = { transition: { duration: 0 }, frame: { duration: 0, redraw: false }, mode: "immediate" };

/** @typedef {{charts: Record<string, Figure>, texts: Record<string, string>}} Preview */

/** @type {AbortSignal | undefined} Aborted once a settled figure is asked for. */
let drag;
/** @type {{settings?: object, moved: Record<string, string>}} */
let dragged = { moved: {} };
/** @type {Preview | null} */
let queued = null;
/** @type {Map<string, string>} Texts that Dash must hear of when the drag ends. */
const pendingTexts = new Map();
/** @type {WeakMap<Plot, number>} */
const restTimers = new WeakMap();
let [needsPreview, painting, inFlight, lastSent, lastPainted, sentAt] = [false, false, 0, 0, 0, 0];
let [paintMs, requestTimer, wordsTimer] = [0, 0, 0];

/** @param {Plot} plot */
export function inSight(plot) {
  const { top, bottom, width } = plot.getBoundingClientRect();
  return width > 0 && bottom > 0 && top < innerHeight && plot.checkVisibility?.() !== false;
}

/** @returns {Plot[]} */
export const plots = () => all(".plot .js-plotly-plot").filter((plot) => plot.layout?.meta);

/** @param {Plot} plot */
const nameOf = (plot) => plot.closest(".plot")?.id ?? "";

/** @param {Plot} plot @param {Trace[]} data @param {number[]} traces */
export const move = (plot, data, traces) => Plotly.animate(plot, { data, traces }, AT_ONCE).catch(() => {});

/** What neither the canvas nor `move` can change: the legend and the axes' words. @param {Figure} figure */
const outline = ({ data, layout }) =>
  JSON.stringify([data.filter((t) => !t.meta?.played).map((t) => [t.type, t.name, t.mode, t.showlegend]), AXES.map((name) => [layout[name]?.title.text, layout[name]?.ticktext])]);

/** @param {Plot} plot @param {Figure} figure */
function overflows(plot, { layout }) {
  return AXES.filter((name) => layout[name] && plot.layout[name]).some((name) => {
    const [[low, high], [newLow, newHigh]] = [plot.layout[name].range, layout[name].range];
    return Math.max(low - newLow, newHigh - high) > 0.15 * (high - low);
  });
}

/** On the canvas if it can be. For Plotly, moving is several times quicker than drawing, so its axes
 * hold still until they overflow or the hand rests. @param {Plot} plot @param {Figure} figure */
function draw(plot, figure) {
  clearTimeout(restTimers.get(plot));
  const isAlike = outline(plot) === outline(figure);
  if (isAlike && drawOnCanvas(plot, figure)) return;
  const rescale = performance.now() - (plot.scaledAt ?? 0) > RESCALE_EVERY_MS && overflows(plot, figure);
  const isRelabelled = JSON.stringify(plot.layout.annotations) !== JSON.stringify(figure.layout.annotations);
  if (rescale || !isAlike || isRelabelled || plot.onCanvas || figure.data.some(({ type }) => type !== "scatter")) {
    plot.scaledAt = performance.now();
    return drawByPlotly(plot, figure);
  }
  const thisDrag = drag;
  restTimers.set(plot, setTimeout(() => thisDrag?.aborted || drawByPlotly(plot, figure), RESTING_MS + paintMs));
  const differs = (/** @type {Trace} */ trace, /** @type {number} */ i) => Object.keys(trace).some((key) => JSON.stringify(trace[key]) !== JSON.stringify(plot.data[i][key]));
  const changed = figure.data.flatMap((trace, i) => (differs(trace, i) ? [i] : []));
  return changed.length && move(plot, changed.map((i) => figure.data[i]), changed);
}

/** Straight into the document, since an update through Dash visits every component.
 * @param {string} name @param {string} text */
function setText(name, text) {
  const node = untranslated(one(`[data-text="${name}"]`)?.firstChild);
  if (!(node instanceof Text && text)) update({ text: name }, { children: text });
  else if (node.nodeValue !== text) node.nodeValue = text;
}

function showWords() {
  clearTimeout(wordsTimer);
  wordsTimer = 0;
  holdHeights();
  for (const [name, text] of pendingTexts) setText(name, text);
  showStages();
}

/** Paints one preview a frame: the newest. @param {Preview} preview */
async function paint(preview) {
  queued = preview;
  if (painting) return;
  painting = true;
  try {
    while (queued) {
      const [{ charts, texts }, startedAt] = [queued, performance.now()];
      queued = null;
      for (const [name, text] of Object.entries(texts)) pendingTexts.set(name, text);
      wordsTimer ||= setTimeout(showWords, WORDS_EVERY_MS);
      await Promise.all(plots().map((plot) => charts[nameOf(plot)] && draw(plot, charts[nameOf(plot)])));
      await new Promise(requestAnimationFrame);
      paintMs += (Math.min(performance.now() - startedAt, SLOWEST_PAINT_MS) - paintMs) / 4;
    }
  } finally {
    painting = false;
  }
}

async function requestPreview() {
  const visit = propsOf("visit")?.data;
  if (!needsPreview || !drag || drag.aborted || !(inFlight < visit?.previews_in_flight)) return;
  // Asking faster than this browser paints would load the server for nothing.
  const wait = sentAt + Math.max(GAP_MS, paintMs) - performance.now();
  clearTimeout(requestTimer);
  if (wait > 0) return void (requestTimer = setTimeout(requestPreview, wait));
  const [number, thisDrag] = [++lastSent, drag];
  const overlay = propsOf("overlay")?.data ?? undefined;
  const body = { settings: { ...dragged.settings, ...dragged.moved }, theme: propsOf("theme").data, overlay, in_sight: plots().filter(inSight).map(nameOf) };
  [needsPreview, sentAt, inFlight] = [false, performance.now(), inFlight + 1];
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body), signal: AbortSignal.timeout(TIMEOUT_MS) };
  // A lost preview needs no mending: the next one follows, or the settled figure.
  const preview = await fetch(`preview/${visit.page}`, options).then((reply) => (reply.ok ? reply.json() : null)).catch(() => null);
  inFlight--;
  requestPreview();
  if (!preview || thisDrag.aborted || number < lastPainted) return;
  lastPainted = number;
  paint(preview);
}

/** @param {string} name @param {string} value */
export function preview(name, value) {
  const settings = propsOf({ settings: propsOf("visit").data.page }).data;
  if (!settings) return;
  dragged = { settings, moved: { ...(settings === dragged.settings && dragged.moved), [name]: value } };
  if (!drag || drag.aborted) {
    drag = claim(DRAWING);
    holdHeights();
    drag.onabort = () => {
      queued = null;
      if (wordsTimer) showWords();
      for (const [text, children] of pendingTexts) update({ text }, { children });
      pendingTexts.clear();
      // Plotly may still hold a frame for its next turn.
      if (painting) for (const plot of plots()) Plotly.animate(plot, [], AT_ONCE).catch(() => {});
    };
  }
  needsPreview = true;
  requestPreview();
}
