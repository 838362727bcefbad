// The user's census lives in this browser. A callback reads the file; this stores it, and hands it to Dash.
import { query, setInAddress } from "./address.js";
import { without } from "./choices.js";
import { change, listen, one, propsOf, update } from "./dash.js";
import { forget, recall, remember } from "./storage.js";

const MOST_OVERLAID_ROWS = 3000;
const PAUSE_MS = 150; // Arrow keys pass through a menu's other answers on the way.
/** @type {Record<string, string[]>} */
const RESTS_ON = { time_unit: ["time_column", "times_across"], repeats: ["time_column", "times_across", "culture_column", "treatment_column"] };

/** @typedef {import("./choices.js").Choices} Choices */
/** @typedef {object} Source
 * @property {string} name
 * @property {ArrayBuffer} [file]
 * @property {string} [link]
 * @property {Choices} choices
 * @property {Record<string, "doubtful" | "sure">} [guessed] Those of the choices that were our guesses, until the user confirmed them.
 * @property {boolean} [isConfirmed] */
/** @typedef {{asLinked?: boolean, corrected?: boolean, approved?: any}} Occasion `approved` is the reading that was on show when the user confirmed. */
/** @typedef {{source: Source, reading: any}} Entry As IndexedDB holds it: a released format. */
/** @typedef {{name: string, week: number[]} & Record<string, any>} Culture */

/** @type {Entry | undefined} */ let uploaded;
/** @type {Entry | undefined} An example or a host's file, which the address names. */ let linked;
/** @type {Entry | undefined} One that was refused, and may yet be corrected. */ let refused;
/** @type {Entry | undefined} */ let published;
/** @type {({ticket: number, source: Source} & Occasion) | undefined} */ let pending;
/** @type {WeakSet<Entry>} Those whose reading is open to view. */ const unfolded = new WeakSet();

const linkedName = () => query().get("census");
const current = () => (!linkedName() ? uploaded : linked?.source.link === linkedName() ? linked : undefined);
const storeData = (/** @type {Entry} */ { source: { name, link, choices, isConfirmed }, reading }) => ({ name, link, choices, is_confirmed: isConfirmed, reading });
const choicesKey = (/** @type {string} */ link) => `choices:${link}`;
const setBusy = (/** @type {boolean} */ isBusy) => (document.body.dataset.reading = String(isBusy));

/** @param {Culture} culture @param {string} names */
const hasValues = (culture, names) => [...names].some((name) => culture[name].some((/** @type {number | null} */ value) => value !== null));

/** @param {{unit?: string, cultures: Culture[]}} census */
const canStartARun = ({ unit = "weeks", cultures }) => unit === "weeks" && cultures.some((culture) => hasValues(culture, "LPAu"));

/** @returns Whether the census in use has changed. */
function publish() {
  const entry = current();
  if (entry === published || !one("#page")) return false;
  published = entry;
  document.body.dataset.census = String(Boolean(entry));
  document.body.dataset.startable = String(Boolean(entry) && canStartARun(entry?.reading.census));
  update("census", { data: entry ? storeData(entry) : null });
  return true;
}

/** @param {string} problem @param {Entry} [entry] @param {boolean} [accepted] */
export function reportProblem(problem, entry, accepted) {
  [refused, pending] = [entry, undefined];
  update("attempt", { data: problem ? { ...(entry && storeData(entry)), problem, accepted } : null });
  setBusy(false);
}

/** @param {Source} source @param {Occasion} options */
async function load(source, options = {}) {
  const [{ name, link }, ticket, reader] = [source, Math.random(), new FileReader()];
  pending = { ticket, source, ...options };
  setBusy(true);
  if (link && options.asLinked) source.choices = (await recall(choicesKey(link))) ?? {};
  if (options.corrected) await new Promise((resume) => setTimeout(resume, PAUSE_MS));
  if (pending?.ticket !== ticket) return;
  reader.onload = () => pending?.ticket === ticket && update("upload", { data: { ticket, name, link, choices: source.choices, contents: String(reader.result).split(",")[1] ?? "" } });
  reader.readAsDataURL(new Blob(source.file ? [source.file] : []));
}

/** @param {Entry} entry @returns Whether it will outlast a reload. */
async function store(entry) {
  const { link, choices } = entry.source;
  if (!link) return (await Promise.all([remember("current", entry), remember("unfolded", unfolded.has(entry))]))[0];
  // Lessons rely on the examples as they are.
  if (!entry.reading.census.simulated) await remember(choicesKey(link), choices);
  return true;
}

/** The server's answer to `load`. @param {{ticket: number, reading: any}} [reply] */
export async function receiveReading(reply) {
  if (!reply || reply.ticket !== pending?.ticket) return;
  const { source, asLinked, corrected, approved } = pending;
  const entry = { source, reading: reply.reading };
  const { error, offers, grid } = entry.reading;
  const correctable = offers.length || grid?.rows.length || Object.keys(source.choices).length;
  // The button may be pressed before the last change is answered. It then holds unless we have made a new guess.
  const isApproved = approved && !source.isConfirmed && hasSameGuesses(entry.reading, approved);
  if (isApproved && Object.keys(entry.reading.doubts).length) return confirm(entry);
  if (error) return reportProblem(`${source.name}: ${error}`, correctable ? entry : undefined);
  if (corrected && !isApproved) unfolded.add(entry);
  const isUnchanged = source.isConfirmed && JSON.stringify(entry.reading.census) === JSON.stringify(current()?.reading.census);
  source.link ? (linked = entry) : (uploaded = entry);
  if (!source.link && linkedName()) setInAddress({ census: null });
  publish();
  // Culture numbers and weeks meant something else in the last census.
  const stale = asLinked || isUnchanged ? [] : ["omit", "test", "culture", "first_week", "last_week", "scale", "fit_model", "compare", "rank", "bootstrap"];
  change({ ...Object.fromEntries(stale.map((name) => [name, null])), ...(!source.link && { census: null }) }, { forget: !asLinked });
  if (approved && !unfolded.has(entry)) leaveForm();
  const failed = !(await store(entry));
  if (pending?.ticket === reply.ticket) reportProblem(failed ? "This browser would not keep the census, so it lasts only until you reload." : "", undefined, true);
}

/** @param {Blob} file @param {string} name */
async function loadFile(file, name) {
  const mostBytes = Number(one("#census-file").dataset.mostBytes);
  if (file.size > mostBytes) return reportProblem(`${name}: The file is larger than ${mostBytes / 2 ** 20} MB, which is the limit.`);
  setBusy(true);
  // A copy, because a File stops working once it changes on disk.
  const bytes = await file.arrayBuffer().catch(() => null);
  bytes ? load({ name, file: bytes, choices: {} }) : reportProblem(`${name} could not be opened. Is it a folder?`);
}

const sourceOnShow = () => (pending?.corrected || pending?.approved ? pending : (refused ?? current()))?.source;

/** Whether no other choices have been made since these. @param {Choices} choices */
export function isLatest(choices) {
  const latest = sourceOnShow()?.choices ?? choices;
  return Object.keys({ ...latest, ...choices }).every((name) => latest[name] === choices[name]);
}

/** What the user has set, or confirmed when asked. */
export function ownChoices() {
  const { choices = {}, guessed = {} } = sourceOnShow() ?? {};
  return without(choices, (name) => guessed[name] === "sure");
}

/** Reads the file on show again, and guesses afresh around the user's own choices. @param {(choices: Choices) => Choices} edit */
export function revise(edit) {
  const source = sourceOnShow();
  if (!source) return;
  const before = ownChoices();
  const after = edit(before);
  const isChanged = (/** @type {string} */ name) => before[name] !== after[name];
  const guessed = Object.entries(source.guessed ?? {}).filter(([name]) => name in before && !isChanged(name));
  // A guess at a unit, or at what the repeats are, was confirmed of other columns.
  const lapsed = guessed.map(([name]) => name).filter((name) => RESTS_ON[name]?.some(isChanged));
  const choices = without(after, (name) => lapsed.includes(name));
  load({ ...source, choices, guessed: Object.fromEntries(guessed.filter(([name]) => name in choices)), isConfirmed: false }, { corrected: true });
}

/** Whether a reading has counts, and no doubtful guess that the other lacked. @param {any} reading @param {any} other */
const hasSameGuesses = (reading, other) =>
  Boolean(reading.census ?? reading.draft) && Object.keys(reading.doubts).every((name) => reading.description[name] === other.description?.[name]);

/** Makes the whole description binding. @param {Entry} entry */
function confirm({ source, reading }) {
  // An earlier release kept no description, and asked only for the length of a generation.
  const { description = { unit_weeks: "unknown" }, doubts = {} } = reading;
  const added = Object.keys(description).filter((name) => !(name in source.choices));
  const guessed = Object.fromEntries(added.map((name) => [name, name in doubts || name === "unit_weeks" ? "doubtful" : "sure"]));
  load({ ...source, choices: { ...description, ...source.choices }, guessed: { ...source.guessed, .../** @type {Source["guessed"]} */ (guessed) }, isConfirmed: true }, { approved: reading });
}

/** The fit takes the place of the form, which a phone will have scrolled through. */
function leaveForm() {
  one("#understood")?.focus({ preventScroll: true });
  scrollTo(0, 0);
}

/** Why the file on show could not be read, if it could not. @returns {string | undefined} */
export const readingError = () => refused?.reading.error;

/** @param {{is_asking: boolean}} [form] */
export function isUnfolded(form) {
  const entry = current();
  return Boolean(refused || form?.is_asking || (entry && unfolded.has(entry)));
}

/** The ways to load a file make room for its fit, or for its questions. @param {unknown} census @param {any} attempt */
export const isIntakeOpen = (census, attempt) => (attempt ? !(attempt.reading?.draft || Object.keys(attempt.choices ?? {}).length) : !census);

/** @param {boolean} open */
function noteFolding(open) {
  const entry = current();
  if (refused || !entry || open === unfolded.has(entry)) return;
  open ? unfolded.add(entry) : unfolded.delete(entry);
  if (entry === uploaded) remember("unfolded", open);
}

export function openLinkedCensus() {
  const link = linkedName();
  publish();
  if (!pending) reportProblem("");
  if (link && !current() && pending?.source.link !== link) load({ link, name: link, choices: {} }, { asLinked: true });
}

/** @param {any} census @returns {Culture[]} */
const culturesOf = (census) => census?.reading.census.cultures ?? [];

export const cultureOptions = (/** @type {any} */ census) => culturesOf(census).map(({ name }, i) => [String(i + 1), name]);

/** The rows for Simulate to draw, few enough to go along with each preview.
 * @param {Record<string, string>} settings @param {any} census */
export function overlay({ culture: choice = "1" }, census) {
  const cultures = culturesOf(census);
  if (!cultures.length) return null;
  const selected = { all: cultures, none: [] }[choice] ?? [cultures[Number(choice) - 1] ?? cultures[0]];
  const rows = selected.flatMap((culture) => culture.week.map((week, i) => [week, ...[..."LPAu"].map((name) => culture[name][i])]));
  const every = Math.ceil(rows.length / MOST_OVERLAID_ROWS);
  const { simulated, unit = "weeks" } = census.reading.census;
  const totals = selected.some((culture) => culture.total && !hasValues(culture, "LPA"));
  return { rows: rows.filter((_, i) => i % every === 0), every, about: `${census.name}: ${census.reading.summary}`, simulated, unit, totals };
}

const loadCells = (/** @type {string} */ text) => loadFile(new Blob([text]), "Pasted cells");

export const actions = {
  readCells: () => loadCells(one("#census-cells").value),
  readAgain: () => revise((choices) => choices),
  undoChoices() {
    revise(() => ({}));
    one("#understood").focus({ preventScroll: true });
  },
  confirmReading() {
    const entry = refused ?? current();
    if (!entry) return;
    if (pending) return void (pending.corrected && (pending.approved = entry.reading));
    if (propsOf("answers").form.is_asking) return confirm(entry);
    one("#reading-fold").open = false;
    leaveForm();
  },
  async forgetCensus() {
    if (refused) return reportProblem("");
    const stored = !linkedName();
    stored ? (uploaded = undefined) : setInAddress({ census: null });
    publish();
    change({ census: null, omit: null, test: null, culture: null });
    setBusy(true);
    if (stored) await forget("current");
    reportProblem("");
  },
};

listen("change", ({ target }) => {
  if (target.id !== "census-file" || !target.files.length) return;
  loadFile(target.files[0], target.files[0].name).then(() => (target.value = "")); // So that the same file can come again.
});
// Dash does not hear when a user folds a `details`.
addEventListener("toggle", (/** @type {any} */ { target: { id, open } }) => {
  if (id === "intake-fold" || id === "reading-fold") update(id, { open });
  if (id === "reading-fold") noteFolding(open);
}, true);
listen("dragover", (event) => one("#census-file") && event.preventDefault());
listen("drop", (event) => {
  const { files } = event.dataTransfer;
  if (!one("#census-file") || !files.length) return;
  event.preventDefault();
  files.length > 1 ? reportProblem("Drop one file at a time.") : loadFile(files[0], files[0].name);
});
listen("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (one("#census-file") && text && !event.target.closest?.("input[type=text], textarea")) loadCells(text);
});

Promise.all([recall("current"), recall("unfolded")]).then(([stored, open]) => {
  uploaded ??= stored;
  if (stored && open) unfolded.add(stored);
  if (publish()) change();
  document.body.dataset.restored = "true";
});
