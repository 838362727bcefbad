// Native inputs, as Dash components with a `value` and an `error`.
import { accepted, change } from "../dash.js";
import { preview } from "../preview.js";

const { createElement: h, useEffect, useRef, useState } = React;
const RELEASE_MS = 120; // A held arrow key is one drag.

/** @typedef {{id: string, label: string, value?: string, error?: string, setProps: (props: object) => void}} Control */
/** @typedef {Control & {symbol: string, unit: string, placeholder?: string}} Numeric */
/** @typedef {React.ChangeEvent<HTMLInputElement>} Changed */

/** Dash hands a component its id as JSON. @param {{id: string}} props @returns {string} */
const nameOf = ({ id }) => JSON.parse(id).control;

/** A narrow box would cut off the exponent, and show a number far too large. @param {string} text */
const withoutExponent = (text) => text.replace(/^(-?)(\d)\.?(\d*)e-(\d\d)$/, (_, sign, first, rest, power) => `${sign}0.${"0".repeat(power - 1)}${first}${rest}`);

/** @param {Control & {kind: string, busy?: boolean, children?: React.ReactNode}} props */
export function Field({ id, error, kind, busy, children }) {
  const node = useRef(/** @type {HTMLElement | null} */ (null));
  useEffect(() => {
    for (let fold = node.current?.closest("details"); error && fold; fold = fold.parentElement?.closest("details")) fold.open = true;
  }, [error]);
  const message = nameOf({ id }) && h("p", { id: `error-${nameOf({ id })}`, className: "error", role: "alert" }, error);
  return h("div", { className: `control ${kind}`, ref: node, "aria-busy": busy || undefined }, children, message);
}

/** @param {Numeric} props @param {string} htmlFor */
function labelOf({ label, symbol, unit }, htmlFor) {
  const parts = symbol.split(/_(\w+)/).map((part, i) => (i % 2 ? h("sub", { key: i }, part) : part));
  return h("label", { htmlFor, title: unit }, label, symbol && " ", symbol && h("var", { translate: "no" }, parts));
}

/** @param {Numeric & {name: string, isSigned?: boolean}} props */
function Box({ id, value, error, name, placeholder, isSigned, setProps }) {
  const control = nameOf({ id });
  const [typed, setTyped] = useState(/** @type {string | null} */ (null));
  const enter = () => typed !== null && (setProps({ value: typed }), setTyped(null));
  return h("input", {
    type: "text", id: `box-${control}`, value: typed ?? withoutExponent(value ?? ""), placeholder, inputMode: isSigned ? "text" : "decimal", autoComplete: "off", spellCheck: false,
    "aria-label": name, "aria-describedby": `error-${control}`, "aria-invalid": Boolean(error) || undefined,
    onChange: (/** @type {Changed} */ { target }) => setTyped(target.value),
    onKeyDown: (/** @type {React.KeyboardEvent} */ { key }) => key === "Enter" && enter(),
    onBlur: enter,
  });
}

/** Shown and typed in another unit than its setting's, which is rounded so that a limit still includes itself.
 * @param {Numeric} props @param {{factor: number, rounding: "floor" | "ceil"}} conversion */
function converted({ value, setProps }, { factor, rounding }) {
  // What is no number, or is ambiguous like 1,000, is left for the server to refuse.
  const numberIn = (text = "") => (text.trim() && !/^[1-9]\d{0,2},\d{3}$/.test(text.trim()) ? Number(text.replace(",", ".").replace("−", "-")) : NaN);
  /** @type {(text: string | undefined, convert: (x: number) => number) => string | undefined} */
  const mapped = (text, convert) => (Number.isFinite(numberIn(text)) ? String(convert(numberIn(text))) : text);
  return {
    value: mapped(value, (x) => Number((x * factor).toFixed(4))),
    setProps: (/** @type {any} */ typed) => setProps({ value: mapped(typed.value, (x) => Math[rounding]((1e6 * x) / factor) / 1e6) }),
  };
}

/** @param {Numeric & {conversion?: {factor: number, rounding: "floor" | "ceil"}}} props */
export function NumberBox(props) {
  const inUnit = props.conversion && props.conversion.factor !== 1 && converted(props, props.conversion);
  return h(Field, { ...props, kind: "box" }, labelOf(props, `box-${nameOf(props)}`), h(Box, { ...props, ...inUnit, name: `${props.label} (${nameOf(props)})` }));
}

/** @param {Numeric & {start: number, travel: {min: number, max: number, step: number, published?: number}}} props */
export function Slider(props) {
  const control = nameOf(props);
  const { value, error, travel: { published, ...travel }, setProps } = props;
  const [dragValue, setDragValue] = useState(/** @type {string | null} */ (null));
  const track = useRef(/** @type {HTMLInputElement | null} */ (null));
  const state = useRef({ timer: 0, lastValid: String(props.start), commit() {} }).current;
  // A typed value comes here before the server can refuse it.
  if (error) state.lastValid = accepted()[control] ?? String(published ?? props.start);
  else if (value && Number.isFinite(Number(value))) state.lastValid = value;
  state.commit = () => {
    // A drag that ends where it began must still replace its previews.
    if (dragValue !== null) dragValue === value ? change() : setProps({ value: dragValue });
    setDragValue(null);
  };
  useEffect(() => {
    const letGo = () => (clearTimeout(state.timer), (state.timer = setTimeout(() => state.commit(), RELEASE_MS)));
    for (const type of ["change", "pointerup", "touchend", "blur"]) track.current?.addEventListener(type, letGo);
    return () => clearTimeout(state.timer);
  }, [state]);

  const onInput = (/** @type {React.FormEvent<HTMLInputElement>} */ { currentTarget }) => {
    clearTimeout(state.timer);
    setDragValue(currentTarget.value);
    preview(control, currentTarget.value);
  };
  const position = dragValue ?? state.lastValid;
  const range = h("input", { type: "range", id: `slider-${control}`, ref: track, ...travel, value: position, "aria-valuetext": position, onInput, onChange() {} });
  const at = ((published ?? NaN) - travel.min) / (travel.max - travel.min);
  const mark = at >= 0 && at <= 1 && h("span", { className: "mark", title: `Preset value: ${published}`, style: { "--at": at } });
  const displayed = dragValue === null ? props : { ...props, value: dragValue, error: undefined };
  const exact = h(Box, { ...displayed, name: `${props.label} ${props.symbol}, exact` });
  return h(Field, { ...displayed, kind: "slider", busy: dragValue !== null }, labelOf(props, `slider-${control}`), exact, h("div", { className: "track" }, range, mark));
}

/** @param {Control & {options: string[][], others?: string[][], fallback?: string, verbatim?: boolean}} props */
export function Picker(props) {
  const { label, value, fallback, setProps } = props;
  const options = [...props.options, ...(props.others ?? [])];
  const selected = [value, fallback].find((name) => options.some(([option]) => option === name)) ?? options[0]?.[0];
  const target = `pick-${nameOf(props)}`;
  const select = h(
    "select",
    { id: target, value: selected, "aria-invalid": Boolean(props.error) || undefined, onChange: (/** @type {Changed} */ event) => setProps({ value: event.target.value }) },
    options.map(([name, text], i) => h("option", { key: name, value: name, translate: props.verbatim && i < props.options.length ? "no" : undefined }, text)),
  );
  return h(Field, { ...props, kind: "pick" }, h("label", { htmlFor: target }, label), select);
}

/** It sends a list, since empty text would mean "the default". @param {Control & {options?: string[][]}} props */
export function Ticks(props) {
  const { label, options, value, setProps } = props;
  const ticked = String(value).split(",");
  /** @param {string} text @param {string} name @param {(on: boolean) => unknown} valueIf */
  const tick = (text, name, valueIf) =>
    h("label", { key: name }, h("input", { type: "checkbox", checked: ticked.includes(name), onChange: ({ target }) => setProps({ value: valueIf(target.checked) }) }), text);
  const boxes = options?.map(([name, text]) => tick(text, name, (on) => options.map(([option]) => option).filter((option) => (option === name ? on : ticked.includes(option)))));
  return h(Field, { ...props, kind: "ticks" }, boxes ? h("fieldset", null, h("legend", null, label), boxes) : tick(label, "1", (on) => String(Number(on))));
}
