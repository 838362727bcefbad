// The user's own grid, marked with how it was read. data/reader/grid.py describes its `grid`.
import { readingError, revise } from "../census.js";
import { withRole } from "../choices.js";
import { usePicked } from "./answers.js";

const { createElement: h, useEffect, useRef } = React;
const NUMBER = /^[-−+]?[\d.,\s]+%?$/;

/** @typedef {{letter: string, key: string, role: string, why: string}} Column */
/** @typedef {{number: number, cells: string[], mark: string, why: string}} Row */
/** @typedef {{row: number, column: number, why: string}} Pointed */
/** @typedef {{sheet: string, columns: Column[], rows: Row[], pointed: Pointed[], more_rows: number, more_columns: number}} Grid */

/** @param {number} count @param {string} noun */
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @param {Row | undefined} row @param {Row | undefined} next */
const skippedAlike = (row, next) => row?.mark === "skipped" && next?.mark === "skipped" && row.why === next.why && row.number + 1 === next.number;

/** A line of ours between the user's rows, which stays in sight however far they are scrolled sideways.
 * @param {string} key @param {string} className @param {string} text @param {number} width */
const remark = (key, className, text, width) => h("tr", { key, className }, h("td", { colSpan: width + 1 }, h("span", null, text)));

/** One for each thing that is said of a row's cells. @param {Pointed[]} cells @param {Column[]} columns */
function cellRemarks(cells, columns) {
  const named = (/** @type {string} */ why) => cells.filter((cell) => cell.why === why).map(({ column, row }) => `${columns[column].letter}${row}`);
  // The error that stopped the reading names its cell itself.
  return [...new Set(cells.map(({ why }) => why))].map((why) => (why === readingError() ? why : `${named(why).join(", ")}: ${why}`));
}

/** @param {Grid} grid */
function body({ columns, rows, pointed, more_rows }) {
  let firstAlike = 0;
  return rows.flatMap((row, i) => {
    const { number, cells, mark, why } = row;
    const doubtfulCells = pointed.filter((cell) => cell.row === number);
    const gapRows = number - (rows[i - 1]?.number ?? 0) - 1;
    if (!skippedAlike(rows[i - 1], row)) firstAlike = number;
    const tds = cells.map((text, column) => {
      const className = [NUMBER.test(text) && "number", doubtfulCells.some((cell) => cell.column === column) && "pointed"].filter(Boolean).join(" ");
      return h("td", { key: column, className, translate: "no", "data-role": columns[column].role, title: text.length > 16 ? text : undefined }, text);
    });
    const skipNote = firstAlike === number ? `Row ${number} is skipped${why && `: it ${why}`}.` : `Rows ${firstAlike} to ${number} are skipped${why && `: each ${why}`}.`;
    return [
      gapRows > 0 && remark(`gap ${number}`, "gap", `⋮ ${more_rows ? `${counted(gapRows, "row")} not shown` : counted(gapRows, "empty row")}`, columns.length),
      h("tr", { key: number, "data-mark": mark }, h("th", { scope: "row" }, number), tds),
      mark === "skipped" && !skippedAlike(row, rows[i + 1]) && remark(`why ${number}`, "remark", skipNote, columns.length),
      ...cellRemarks(doubtfulCells, columns).map((text, n) => remark(`cell ${number} ${n}`, "remark doubt", text, columns.length)),
    ];
  });
}

/** Brings the next such remark below the middle to the middle, or else the first.
 * @param {HTMLElement} box @param {string} kind */
function showNextRemark(box, kind = ".remark") {
  const end = box.scrollHeight - box.clientHeight;
  const remarks = /** @type {HTMLElement[]} */ ([...box.querySelectorAll(kind)]);
  const tops = remarks.map((row) => Math.min(Math.max(row.offsetTop - box.clientHeight / 2, 0), end));
  box.scrollTop = tops.find((top) => top > box.scrollTop + 2) ?? tops[0];
  box.querySelectorAll(".pointed").forEach((cell) => {
    const { offsetTop, offsetLeft } = /** @type {HTMLElement} */ (cell);
    if (offsetTop > box.scrollTop && offsetTop < box.scrollTop + box.clientHeight) box.scrollLeft = offsetLeft - box.clientWidth / 2;
  });
}

/** @param {{grid?: Grid, roles: string[][]}} props */
export function Sheet({ grid, roles }) {
  const [picked, pick] = usePicked(grid);
  const box = useRef(/** @type {HTMLElement | null} */ (null));
  useEffect(() => void box.current?.scrollTo(0, 0), [grid?.sheet, String(grid?.rows[0]?.cells), !grid?.pointed.length]);
  useEffect(() => {
    // The cell that is in question may lie far down.
    requestAnimationFrame(() => {
      if (!grid?.pointed.length || !box.current?.closest("[data-kind=unread], [data-step=confirm]")) return;
      box.current.scrollTop = box.current.scrollHeight;
      showNextRemark(box.current, ".doubt");
    });
  }, [grid]);
  if (!grid?.rows.length) return null;

  const heads = grid.columns.map(({ letter, key, role, why }) => {
    const value = picked[key] ?? role;
    const onChange = (/** @type {any} */ { target }) => {
      const chosen = target.value;
      pick({ [key]: chosen });
      revise((choices) => withRole(choices, key, chosen));
    };
    const options = roles.map(([name, label]) => h("option", { key: name, value: name }, label));
    const roleMenu = key
      ? h("select", { id: `role-${letter}`, "aria-label": `Role of column ${letter}`, value, onChange }, !value && h("option", { value: "", disabled: true }, "Choose…"), options)
      : h("span", { className: "fixed" }, role === "count" ? "Count" : roles.find(([name]) => name === role)?.[1] ?? "–");
    return h("th", { key: letter, scope: "col", "data-role": value }, h("span", { className: "letter", translate: "no" }, letter, why && h("i", { title: why, translate: "yes" }, ` · ${why}`)), roleMenu);
  });
  const corner = h("th", { scope: "col" }, h("span", { className: "unseen" }, "Row"));
  const table = h("table", null, h("thead", null, h("tr", null, corner, heads)), h("tbody", null, body(grid)));

  const skipped = grid.rows.filter(({ mark }) => mark === "skipped").length;
  const marks = [skipped && counted(skipped, "skipped row"), grid.pointed.length && counted(grid.pointed.length, "doubtful cell")].filter(Boolean).join(" and ");
  const omitted = [grid.more_rows && counted(grid.more_rows, "more row"), grid.more_columns && counted(grid.more_columns, "more column")].filter(Boolean).join(" and ");
  const advice = grid.columns.some(({ key }) => key) && "The menu above a column has the rarer roles too.";
  return h(
    "div",
    { id: "sheet", className: "sheet" },
    h(
      "div",
      { className: "spread" },
      h("h2", null, grid.sheet ? `Your sheet “${grid.sheet}”` : "Your sheet"),
      marks && h("button", { type: "button", title: "Each press goes to the next", onClick: () => box.current && showNextRemark(box.current) }, `Find ${marks}`),
    ),
    h("div", { className: "cells", ref: box, tabIndex: 0, role: "group", "aria-label": "Your sheet, as it was read" }, table),
    h("p", { className: "caption" }, advice, omitted && ` Not shown: ${omitted}.`),
  );
}
