// How one answer changes the choices that describe a file. data/reader/choices.py lists them.

/** @typedef {Record<string, string>} Choices */

const LABELS = ["culture_column", "treatment_column"];
const SINGLE_ROLES = ["time", "stage", "phase", "c_pa", "allele"];

const namesColumns = (/** @type {string} */ name) => name.endsWith("_column") || name === "times_across";

/** @param {Choices} choices @param {(name: string) => boolean} isDropped @returns {Choices} */
export const without = (choices, isDropped) => Object.fromEntries(Object.entries(choices).filter(([name]) => !isDropped(name)));

/** @param {string} [text] As in `#1+#4-#6`. @returns {string[]} Each column, as in `#4`. */
export const columnsIn = (text = "") =>
  [...text.matchAll(/#(\d+)(?:-#(\d+))?/g)].flatMap(([, first, last = first]) => Array.from({ length: Number(last) - Number(first) + 1 }, (_, i) => `#${Number(first) + i}`));

/** @param {string[]} columns */
export const columnsText = (columns) => [...new Set(columns)].sort((a, b) => Number(a.slice(1)) - Number(b.slice(1))).join("+") || "none";

/** @param {Choices} choices @returns {string[][]} A column and its role, for each that was set above the sheet. */
const listedRoles = (choices) => (choices.roles ? choices.roles.split(",").map((item) => item.split("=")) : []);

/** @param {Choices} choices @param {string[][]} roles @returns {Choices} */
const withRoles = (choices, roles) => ({ ...without(choices, (name) => name === "roles"), ...(roles.length ? { roles: roles.map((item) => item.join("=")).join(",") } : {}) });

/** Takes columns from whatever else they were said to be. A choice that is left with none is guessed afresh.
 * @param {Choices} choices @param {string[]} columns @param {string[]} spared @returns {Choices} */
function released(choices, columns, spared = []) {
  const entries = Object.entries(choices).flatMap(([name, text]) => {
    const held = namesColumns(name) && !spared.includes(name) ? columnsIn(text) : [];
    const kept = held.filter((column) => !columns.includes(column));
    return kept.length === held.length ? [[name, text]] : kept.length ? [[name, columnsText(kept)]] : [];
  });
  return withRoles(Object.fromEntries(entries), listedRoles(choices).filter(([column]) => !columns.includes(column)));
}

/** @param {Choices} choices @param {string} name @param {string} value Empty to have it guessed. @returns {Choices} */
export function withAnswer(choices, name, value) {
  if (!value) return without(choices, (other) => other === name);
  if (name === "sheet") return { sheet: value };
  if (name === "header_row") return { ...without(choices, (other) => namesColumns(other) || other === "roles"), header_row: value };
  if (name === "unnamed_counts") return { ...without(choices, (other) => other === "total_column"), unnamed_counts: value };
  if (!namesColumns(name)) return { ...choices, [name]: value };
  // A treatment may be part of a culture's name too.
  const rest = released(choices, columnsIn(value), LABELS.includes(name) ? LABELS : []);
  return { ...withRoles(rest, listedRoles(rest).filter(([, role]) => `${role}_column` !== name)), [name]: value };
}

/** Changes one column, and leaves the others of its role as they are. @param {Choices} choices @param {string} column @param {string} role */
export function withRole(choices, column, role) {
  const name = `${role}_column`;
  const rest = without(released(choices, [column]), (other) => role === "time" && other === "times_across");
  if (name in rest) return { ...rest, [name]: columnsText([...(SINGLE_ROLES.includes(role) ? [] : columnsIn(rest[name])), column]) };
  return withRoles(rest, [...listedRoles(rest), [column, role]]);
}
