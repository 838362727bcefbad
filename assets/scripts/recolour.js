// The server keeps no user's fit, so a change of theme recolours the figures that the browser has, and Present resizes them.
import { all, propsOf, update } from "./dash.js";

const FONT_SIZE = 11.5;
const PRESENTING_SCALE = 1.5;

/** A copy, with the sizes that `apply_theme` in charts/theme.py scales. @param {any} figure @param {number} ratio */
function resized({ data, layout }, ratio) {
  /** @type {(part: any, path: string[]) => any} */
  const scaled = (part, [key, ...rest]) => {
    if (key === undefined) return typeof part === "number" ? part * ratio : part;
    return part?.[key] === undefined ? part : { ...part, [key]: scaled(part[key], rest) };
  };
  /** @type {(part: any, ...paths: string[]) => any} */
  const at = (part, ...paths) => paths.reduce((whole, path) => scaled(whole, path.split(".")), part);
  return {
    data: data.map((/** @type {object} */ trace) => at(trace, "line.width", "marker.size")),
    layout: at(layout, "font.size", "margin.l", "margin.b", "xaxis.title.font.size", "yaxis.title.font.size"),
  };
}

/** Also for a figure that arrives in the theme in which its fit began. */
export async function recolourFits() {
  if (!all("#fitted").length) return;
  const { inScheme, schemeOf } = await import("./pictures/light.js");
  const scheme = document.documentElement.dataset.theme ?? "light";
  const fontSize = FONT_SIZE * (propsOf("theme")?.data?.presenting ? PRESENTING_SCALE : 1);
  for (const frame of all("#fitted [data-chart]")) {
    const id = { chart: frame.dataset.chart };
    const figure = propsOf(id)?.figure;
    if (!figure?.layout.font) continue;
    const recoloured = schemeOf(figure) === scheme ? figure : inScheme(figure, scheme);
    const ratio = fontSize / figure.layout.font.size;
    update(id, { figure: Math.abs(ratio - 1) < 0.01 ? recoloured : resized(recoloured, ratio) });
  }
}
