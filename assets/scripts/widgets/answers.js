// The questions that describe a file, with the reader's guesses filled in. reading/form.py makes the `form`.
import { isLatest, ownChoices, revise } from "../census.js";
import { columnsIn, columnsText, withAnswer, withRole } from "../choices.js";
import { one } from "../dash.js";

const { createElement: h, useEffect, useState } = React;
const ACROSS = "across";
const COUNTED = { total: "All stages", larvae: "Larvae", pupae: "Pupae", adults: "Adults", count: "The stage in its row" };

/** @typedef {import("../choices.js").Choices} Choices */
/** @typedef {{name: string, meaning: string, labels: string[][], used: string}} Offer */
/** @typedef {{name: string, title: string, doubts: string[], reasons: string[]}} Question */
/** @typedef {{is_asking: boolean, questions: Question[], offers: Record<string, Offer>, choices: Choices, described: string[]}} Form */
/** @typedef {{value: string, label: string, verbatim?: boolean, disabled?: boolean}} Option */
/** @typedef {ReturnType<typeof filledIn>} Filled */

/** What the user has picked, which shows until the `reading` that answers it has come.
 * @param {unknown} reading @param {boolean} isOvertaken By a later change. @returns {[Choices, (changes: Choices) => void]} */
export function usePicked(reading, isOvertaken = false) {
  const [state, setState] = useState({ reading, picked: {} });
  const picked = state.reading === reading || isOvertaken ? state.picked : {};
  return [picked, (changes) => setState({ reading, picked: { ...picked, ...changes } })];
}

/** The form's answers as they stand, and the way to change them.
 * @param {Form} form @param {Choices} picked @param {(changes: Choices) => void} pick */
function filledIn(form, picked, pick) {
  const value = (/** @type {string} */ name) => picked[name] ?? form.offers[name]?.used ?? "";
  const labels = Object.values(form.offers).find(({ name }) => name.endsWith("_column"))?.labels ?? [];
  return {
    form,
    value,
    pick,
    columns: labels.filter(([key]) => /^#\d+$/.test(key)).map(([key, label]) => [key, label.includes(":") ? label : `Column ${label}`]),
    held: (/** @type {string[]} */ ...names) => names.flatMap((name) => columnsIn(value(name))),
    answer(/** @type {Choices} */ changes) {
      pick(changes);
      revise((choices) => Object.entries(changes).reduce((revised, [name, text]) => withAnswer(revised, name, text), choices));
    },
  };
}

/** @param {object} attributes @param {Option[]} options @param {string} value @param {(value: string) => void} choose */
function select(attributes, options, value, choose) {
  const all = options.some((option) => option.value === value) ? options : [{ value, label: value || "Choose…", disabled: true }, ...options];
  return h(
    "select",
    { ...attributes, value, onChange: (/** @type {any} */ { target }) => choose(target.value) },
    all.map(({ value, label, verbatim, disabled }) => h("option", { key: value, value, disabled, translate: verbatim ? "no" : undefined }, label)),
  );
}

/** @param {Filled} filled @param {string} name */
function menu({ form, value, answer }, name) {
  const { meaning, labels } = form.offers[name];
  const options = labels.map(([value, label]) => ({ value, label, verbatim: value.startsWith("#") }));
  return select({ id: `choose-${name}`, "aria-label": meaning }, options, value(name), (text) => answer({ [name]: text }));
}

/** @param {string} key @param {import("react").ReactNode} label @param {import("react").ReactNode} control */
const labelled = (key, label, control) => h("label", { key, className: "labelled" }, h("span", null, label), control);

/** @param {Filled} filled @param {string} name @param {string} [label] */
const menuIfOffered = (filled, name, label) => filled.form.offers[name] && labelled(name, label ?? filled.form.offers[name].meaning, menu(filled, name));

/** @param {string} name @param {string[][]} columns @param {string[]} ticked @param {(column: string, isTicked: boolean) => void} toggle */
function ticks(name, columns, ticked, toggle) {
  const boxes = columns.map(([column, label]) => {
    const box = h("input", { type: "checkbox", name, value: column, checked: ticked.includes(column), onChange: (/** @type {any} */ { target }) => toggle(column, target.checked) });
    return h("label", { key: column }, box, h("span", { translate: "no" }, label));
  });
  return h("div", { key: name, className: "columns" }, boxes.length ? boxes : h("span", { className: "reason" }, "No other column is left."));
}

/** @param {string[]} columns @param {string} column @param {boolean} isIn */
const toggled = (columns, column, isIn) => columnsText(isIn ? [...columns, column] : columns.filter((other) => other !== column));

/** @param {Filled} filled @param {string} name @param {string[][]} columns */
const columnTicks = ({ held, answer }, name, columns) => ticks(name, columns, held(name), (column, isTicked) => answer({ [name]: toggled(held(name), column, isTicked) }));

/** @param {Filled} filled */
function timeFields(filled) {
  const { columns, held, value, answer } = filled;
  const isAcross = held("times_across").length > 0;
  const numbered = columns.filter(([column, label]) => /\d/.test(label) || held("times_across").includes(column));
  // Arrow keys pass through the options, and must not take a column that the user has given to something else.
  const taken = Object.entries(ownChoices()).flatMap(([name, text]) => (name.endsWith("_column") && name !== "time_column" ? columnsIn(text) : []));
  const options = [
    ...(value("time_column") === "none" && !isAcross ? [{ value: "none", label: "No column" }] : []),
    ...columns.map(([column, label]) => ({ value: column, label, verbatim: true, disabled: taken.includes(column) })),
    ...(isAcross || numbered.length > 1 ? [{ value: ACROSS, label: "The headings" }] : []),
  ];
  const choose = (/** @type {string} */ column) =>
    answer(column === ACROSS ? { time_column: "", times_across: columnsText(numbered.map(([key]) => key).filter((key) => !taken.includes(key))) } : { ...(isAcross && { times_across: "none" }), time_column: column });
  const source = columns.length > 0 && labelled("column", "Given by", select({ id: "choose-time_column" }, options, isAcross ? ACROSS : value("time_column"), choose));
  const menus = h("div", { key: "menus", className: "menus" }, source, menuIfOffered(filled, "time_unit", "Unit"), menuIfOffered(filled, "unit_weeks"));
  return [menus, isAcross && columnTicks(filled, "times_across", numbered)];
}

/** @param {Filled} filled */
function countFields(filled) {
  const { form, columns, held, pick, answer } = filled;
  const unnamed = menuIfOffered(filled, "unnamed_counts", held("times_across").length ? "The counts under those headings" : "If each column is a culture");
  if (held("times_across").length) return [unnamed || h("p", { key: "across", className: "reason" }, "The counts under those headings.")];
  const isLong = held("stage_column").length > 0;
  const roles = Object.keys(COUNTED).filter((role) => role !== "count" || isLong);
  const roleOf = (/** @type {string} */ column) => roles.find((role) => held(`${role}_column`).includes(column));
  const counted = columns.filter(([column]) => roleOf(column));

  /** @param {string} column @param {string} [role] None if it is no longer counted. */
  function assign(column, role) {
    const names = [roleOf(column), role].flatMap((each) => (each ? [`${each}_column`] : []));
    const changes = Object.fromEntries(names.map((name) => [name, toggled(held(name), column, name === `${role}_column`)]));
    // Some columns are no plain sum, as when one checks the others. Only their headings can say so.
    if (names.some((name) => columnsIn(form.offers[name]?.used).length > 1 && !form.described.includes(name))) {
      pick(changes);
      return revise((choices) => withRole(choices, column, role ?? "ignore"));
    }
    // Otherwise the last column to be let go would be guessed again at once.
    answer(role || counted.length > 1 ? changes : { ...changes, total_column: "none" });
  }

  const free = columns.filter(([column]) => !held("time_column", "stage_column").includes(column));
  const options = Object.entries(COUNTED).flatMap(([value, label]) => (roles.includes(value) ? [{ value, label }] : []));
  const stages = counted.map(([column, label]) => labelled(column, h("span", { translate: "no" }, label), select({ id: `stage-${column.slice(1)}` }, options, roleOf(column) ?? "", (role) => assign(column, role))));
  const isSum = roles.some((role) => held(`${role}_column`).length > 1 && form.described.includes(`${role}_column`));
  return [
    ticks("counts", free, counted.map(([column]) => column), (column, isTicked) => assign(column, isTicked ? (isLong ? "count" : "total") : undefined)),
    h("div", { key: "menus", className: "menus" }, stages, unnamed),
    counted.length === 0 && !unnamed && h("p", { key: "none", className: "reason" }, "Tick each column that holds counts."),
    isSum && h("p", { key: "sum", className: "reason" }, "Columns of one kind are added up."),
  ];
}

/** @param {Filled} filled @param {string} name */
function labelFields(filled, name) {
  const used = filled.held("time_column", "times_across", ...Object.keys(COUNTED).map((role) => `${role}_column`));
  return [columnTicks(filled, name, filled.columns.filter(([column]) => !used.includes(column) || filled.held(name).includes(column)))];
}

/** @type {Record<string, (filled: Filled) => import("react").ReactNode[]>} */
const FIELDS = {
  time: timeFields,
  counts: countFields,
  cultures: (filled) => labelFields(filled, "culture_column"),
  treatments: (filled) => labelFields(filled, "treatment_column"),
};

/** @param {Filled} filled @param {Question} question */
function questionBox(filled, { name, title, doubts, reasons }) {
  const className = ["answer", name in FIELDS && "main", doubts.length && "doubtful"].filter(Boolean).join(" ");
  const why = (doubts.length ? doubts : reasons).map((text) => h("p", { key: text, className: "reason" }, text));
  return h(
    "fieldset",
    { key: name, id: `ask-${name}`, className, "aria-describedby": `why-${name}` },
    h("legend", null, h("span", null, title), doubts.length > 0 && h("span", { className: "badge" }, "Please check")),
    FIELDS[name]?.(filled) ?? menu(filled, name),
    h("div", { id: `why-${name}` }, why),
  );
}

/** @param {{form?: Form}} props */
export function Answers({ form }) {
  const [picked, pick] = usePicked(form, Boolean(form && !isLatest(form.choices)));
  useEffect(() => {
    // The button that took the file is folded away.
    if (form?.is_asking && document.activeElement?.matches("body, .intake *")) one("#understood").focus({ preventScroll: true });
  }, [form?.is_asking]);
  const filled = form && filledIn(form, picked, pick);
  return h("div", { className: "answers" }, filled && form.questions.map((question) => questionBox(filled, question)));
}
