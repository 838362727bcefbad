// The text of a list of interventions, taken apart and put together. model/events.py judges it.

/** @typedef {{time: string, until: string, every: string, repeats: boolean, name: string, operation: string, value: string, genotype: string}} Entry */

/** @param {string} [text] */
export const entriesOf = (text) => (text ?? "").split(",").filter((entry) => entry.trim());

/** Whatever does not fit stays in some field, so that a bad entry can be mended.
 * @param {string} entry @param {number} step @returns {Entry} */
export function parsed(entry, step) {
  const [when, name = "", operation = "", value = "", ...rest] = entry.split(":").map((part) => part.trim());
  const [, time, until, every] = /^(.[^-/]*|)(?:-([^/]*))?(?:\/(.*))?$/s.exec(when) ?? [];
  const repeats = until !== undefined || every !== undefined;
  return { time, until: until ?? "", every: every ?? String(step), repeats, name, operation, value, genotype: rest.join(":") };
}

/** @param {Entry} entry */
export function written({ time, until, every, repeats, name, operation, value, genotype }) {
  const when = repeats ? `${time}${until && `-${until}`}/${every}` : time;
  return [when, name, operation, value, ...(genotype ? [genotype] : [])].join(":");
}

/** A repeat keeps its length. @param {Entry} entry @param {number} time @returns {Entry} */
export const movedTo = (entry, time) => ({ ...entry, time: String(time), until: entry.until && String(Number(entry.until) + time - Number(entry.time)) });
