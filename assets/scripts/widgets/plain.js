// Components that only show something. components/widgets.py describes them all.
import { codeOf } from "../stage.js";

const h = React.createElement;

/** @param {{tag: string, attributes: object, children?: React.ReactNode}} props */
export const Element = ({ tag, attributes, children }) => h(tag, attributes, children ?? undefined);

/** The MathML is made from our own equations, never from a user's text. @param {{mathml: string}} props */
export const Formula = ({ mathml }) => h("div", { dangerouslySetInnerHTML: { __html: mathml } });

/** @param {{link: string, alt: string}} props */
export const QrCode = ({ link, alt }) => h("img", { src: codeOf(new URL(link, location.href).href), alt });

/** @param {{id?: string, className: string, table?: {columns: string[], rows: string[][], numeric: boolean[], caption: string}}} props */
export function Grid({ id, className, table }) {
  const frame = { id: id && JSON.parse(id).table, className: `table ${className}` };
  if (!table) return h("div", frame);
  const { columns, rows, numeric, caption } = table;
  const cells = (/** @type {string[]} */ texts, tag = "td") =>
    texts.map((text, i) => h(tag, { key: i, className: numeric[i] ? "number" : undefined, scope: tag === "th" ? "col" : undefined }, text));
  const whole = h("table", null, h("thead", null, h("tr", null, cells(columns, "th"))), h("tbody", null, rows.map((row, i) => h("tr", { key: i }, cells(row)))));
  const scrolled = h("div", { className: "cells", tabIndex: 0, role: "group", "aria-label": `Table: ${columns.join(", ")}` }, whole);
  return h("div", frame, scrolled, caption && h("p", { className: "note" }, caption));
}
