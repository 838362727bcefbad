// The user's census lives in this browser. A callback reads the file; this keeps it, and hands it to Dash.
import { query, setInAddress } from "./address.js";
import { change, listen, one, update } from "./dash.js";

const MOST_OVERLAID_ROWS = 3000;

/** @typedef {{name: string, file?: ArrayBuffer, link?: string, choices: Record<string, string>}} Source */
/** @typedef {{source: Source, reading: any}} Entry As IndexedDB holds it: a released format. */
/** @typedef {{name: string, week: number[]} & Record<string, any>} Culture */

/** @type {Entry | undefined} */ let kept;
/** @type {Entry | undefined} An example or a host's file, which the address names. */ let linked;
/** @type {Entry | undefined} One that was refused, and may yet be corrected. */ let attempt;
/** @type {Entry | undefined} */ let published;
/** @type {{ticket: number, source: Source, asLinked?: boolean, corrected?: boolean} | undefined} */ let waiting;

/** @param {(store: IDBObjectStore) => IDBRequest} act @returns {Promise<{value?: any, failed?: boolean}>} */
function shelf(act) {
  return new Promise((done) => {
    const opening = indexedDB.open(`tribolium-lab:${new URL(".", location.href).pathname}`, 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("census");
    opening.onerror = () => done({ failed: true });
    opening.onsuccess = () => {
      const transaction = opening.result.transaction("census", "readwrite");
      const request = act(transaction.objectStore("census"));
      transaction.oncomplete = () => done({ value: request.result });
      transaction.onabort = () => done({ failed: true });
      opening.result.close();
    };
  }).catch(() => ({ failed: true }));
}

const linkedName = () => query().get("census");
const current = () => (!linkedName() ? kept : linked?.source.link === linkedName() ? linked : undefined);
const described = (/** @type {Entry} */ { source: { name, link }, reading }) => ({ name, link, reading });
const busy = (/** @type {boolean} */ is) => (document.body.dataset.reading = String(is));

/** @returns Whether the census in use has changed. */
function publish(corrected = false) {
  const entry = current();
  if (entry === published || !one("#page")) return false;
  published = entry;
  document.body.dataset.census = String(Boolean(entry));
  update("census", { data: entry ? { ...described(entry), corrected } : null });
  return true;
}

/** @param {string} problem @param {Entry} [entry] @param {boolean} [accepted] */
export function report(problem, entry, accepted) {
  [attempt, waiting] = [entry, undefined];
  update("attempt", { data: problem ? { ...(entry && described(entry)), problem, accepted } : null });
  busy(false);
}

/** @param {Source} source @param {{asLinked?: boolean, corrected?: boolean}} how */
function load(source, how = {}) {
  const [{ name, link, choices }, ticket, reader] = [source, Math.random(), new FileReader()];
  waiting = { ticket, source, ...how };
  busy(true);
  reader.onload = () => waiting?.ticket === ticket && update("upload", { data: { ticket, name, link, choices, contents: String(reader.result).split(",")[1] ?? "" } });
  reader.readAsDataURL(new Blob(source.file ? [source.file] : []));
}

/** The server's answer to `load`. @param {{ticket: number, reading: any}} [reply] */
export async function keep(reply) {
  if (!reply || reply.ticket !== waiting?.ticket) return;
  const { source, asLinked, corrected } = waiting;
  const entry = { source, reading: reply.reading };
  if (entry.reading.error) return report(`${source.name}: ${entry.reading.error}`, entry);
  source.link ? (linked = entry) : (kept = entry);
  if (!source.link && linkedName()) setInAddress({ census: null });
  publish(corrected);
  // Culture numbers and weeks meant something else in the last census.
  const stale = asLinked ? [] : ["omit", "test", "culture", "first_week", "last_week", "scale"];
  change({ ...Object.fromEntries(stale.map((name) => [name, null])), ...(!source.link && { census: null }) }, { forget: !asLinked });
  const failed = !source.link && (await shelf((store) => store.put(entry, "current"))).failed;
  if (waiting?.ticket === reply.ticket) report(failed ? "This browser would not keep the census, so it lasts only until you reload." : "", undefined, true);
}

/** @param {Blob} file @param {string} name */
async function take(file, name) {
  const most = Number(one("#census-file").dataset.mostBytes);
  if (file.size > most) return report(`${name}: The file is larger than ${most / 2 ** 20} MB, which is the limit.`);
  busy(true);
  // A copy, because a File stops working once it changes on disk.
  const bytes = await file.arrayBuffer().catch(() => null);
  bytes ? load({ name, file: bytes, choices: {} }) : report(`${name} could not be opened. Is it a folder?`);
}

export function correct() {
  const answer = dash_clientside.callback_context.inputs_list[0].find((/** @type {any} */ { value }) => value);
  const source = (attempt ?? current())?.source;
  if (!answer || !source) return;
  const name = answer.id.choose;
  // Another sheet has other columns.
  load({ ...source, choices: { ...(name !== "sheet" && source.choices), [name]: answer.value } }, { corrected: true });
}

export function openLinkedCensus() {
  const link = linkedName();
  publish();
  if (!waiting) report("");
  if (link && !current() && waiting?.source.link !== link) load({ link, name: link, choices: {} }, { asLinked: true });
}

/** @param {any} census @returns {Culture[]} */
const culturesOf = (census) => census?.reading.census.cultures ?? [];

export const cultureOptions = (/** @type {any} */ census) => culturesOf(census).map(({ name }, i) => [String(i + 1), name]);

/** The rows for Simulate to draw, few enough to go along with each preview.
 * @param {Record<string, string>} settings @param {any} census */
export function overlay({ culture = "1" }, census) {
  const cultures = culturesOf(census);
  if (!cultures.length) return null;
  const chosen = { all: cultures, none: [] }[culture] ?? [cultures[Number(culture) - 1] ?? cultures[0]];
  const rows = chosen.flatMap((own) => own.week.map((week, i) => [week, ...[..."LPAu"].map((name) => own[name][i])]));
  const every = Math.ceil(rows.length / MOST_OVERLAID_ROWS);
  return { rows: rows.filter((_, i) => i % every === 0), every, about: `${census.name}: ${census.reading.summary}`, simulated: census.reading.census.simulated };
}

const takeCells = (/** @type {string} */ text) => take(new Blob([text]), "Pasted cells");

export const actions = {
  readCells: () => takeCells(one("#census-cells").value),
  async forgetCensus() {
    if (attempt) return report("");
    const stored = !linkedName();
    stored ? (kept = undefined) : setInAddress({ census: null });
    publish();
    change({ census: null, omit: null, test: null, culture: null });
    busy(true);
    if (stored) await shelf((store) => store.delete("current"));
    report("");
  },
};

listen("change", ({ target }) => {
  if (target.id !== "census-file" || !target.files.length) return;
  take(target.files[0], target.files[0].name).then(() => (target.value = "")); // So that the same file can come again.
});
listen("dragover", (event) => one("#census-file") && event.preventDefault());
listen("drop", (event) => {
  const { files } = event.dataTransfer;
  if (!one("#census-file") || !files.length) return;
  event.preventDefault();
  files.length > 1 ? report("Drop one file at a time.") : take(files[0], files[0].name);
});
listen("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (one("#census-file") && text && !event.target.closest?.("input[type=text], textarea")) takeCells(text);
});

shelf((store) => store.get("current")).then(({ value }) => {
  kept ??= value;
  if (publish()) change();
  document.body.dataset.restored = "true";
});
