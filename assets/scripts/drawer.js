// On a phone the controls fold down to one slider, which stays in view with a chart that it moves.
import { all, one } from "./dash.js";

const phone = matchMedia("(max-width: 820px)");
const MOSTLY = 0.7;

/** @param {HTMLElement | undefined} control */
function keep(control) {
  for (const other of all(".controls [data-kept]")) delete other.dataset.kept;
  if (control) control.dataset.kept = "";
}

const sliders = () => all(".controls .control.slider").filter((control) => !control.closest("[hidden]"));

/** @param {string} name */
function bringChartIntoView(name) {
  const moved = all(":is(.lead, .rest) [data-chart]").filter((chart) => chart.checkVisibility() && !chart.dataset.unmovedBy?.split(" ").includes(name));
  const covered = one("[data-kept]").offsetHeight + (one(".player")?.offsetHeight ?? 0) + 50;
  const inView = (/** @type {HTMLElement} */ chart) => {
    const { top, bottom, height } = chart.getBoundingClientRect();
    return Math.min(bottom, innerHeight - covered) - Math.max(top, 0) > MOSTLY * height;
  };
  if (!moved.some(inView)) moved[0]?.scrollIntoView();
}

export function keepFirstSlider() {
  if (!one(".controls [data-kept]")) keep(sliders()[0]);
}

/** @param {number} by */
function turn(by) {
  const own = sliders();
  keep(own.at((own.indexOf(one("[data-kept]")) + by) % own.length));
  one("[data-kept]")?.closest("details")?.setAttribute("open", "");
}

/** @type {Record<string, (button: HTMLElement) => unknown>} */
export const actions = {
  drawer: (handle) => (handle.ariaExpanded = String(handle.ariaExpanded !== "true")),
  previousSlider: () => turn(-1),
  nextSlider: () => turn(1),
};

/** Before the slider hears of it, so that only the first move of a drag counts. @param {any} event */
function onInput({ target }) {
  const control = target.type === "range" && target.closest(".controls .control");
  if (!control || !phone.matches || control.ariaBusy) return;
  keep(control);
  bringChartIntoView(target.id.replace("slider-", ""));
}
addEventListener("input", onInput, true);
