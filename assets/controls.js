// Connects the controls made by components/controls.py to the page's settings.
(() => {
  let values = {};
  const refusedText = new Map(); // Bad text stays in its box, beside its message, until mended.
  const inputs = (name) => lab.all(`[data-param="${CSS.escape(name)}"]`);
  const words = (text) => (text ? text.split(" ") : []);

  // A narrow box would cut off the exponent, and show a number far too large.
  const withoutExponent = (text) => text.replace(/^(-?)(\d)\.?(\d*)e-(\d\d)$/, (_, sign, first, rest, power) => `${sign}0.${"0".repeat(power - 1)}${first}${rest}`);

  const controls = (lab.controls = {
    value: (name) => values[name],

    refresh(input) {
      const name = input.dataset.param;
      const value = values[name];
      if (value === undefined) return;
      if (input.type === "checkbox") {
        input.checked = input.dataset.item ? value.split(",").includes(input.dataset.item) : value === "1";
      } else if (input.type !== "text") {
        input.value = value;
        if (input.type === "range") input.ariaValueText = value;
      } else if (!input.dataset.typing) {
        input.value = refusedText.get(name) ?? withoutExponent(value);
      }
    },

    showErrors(errors, query) {
      const homeless = [];
      for (const [name, message] of Object.entries(errors)) {
        const place = lab.byId(`error-${name}`);
        place?.closest("details")?.setAttribute("open", "");
        if (!place?.parentNode.offsetParent) homeless.push(message);
        else place.textContent = message;
        if (query.has(name)) refusedText.set(name, query.get(name));
        for (const input of inputs(name)) input.ariaInvalid = "true";
      }
      lab.say("page-error", homeless.join(" "));
    },

    // Change several settings at once; null removes one.
    change(changes, source) {
      const query = lab.router.query;
      for (const [name, value] of Object.entries(changes)) {
        clearError(name);
        if (value === null) query.delete(name);
        else query.set(name, value);
      }
      if (lab.router.needsNewLayout()) lab.router.go(lab.router.url(lab.router.page.path, query));
      else lab.live.commit(source);
    },
  });

  function clearError(name) {
    refusedText.delete(name);
    lab.say(`error-${name}`, "");
    lab.say("page-error", "");
    for (const input of inputs(name)) input.ariaInvalid = null;
  }

  function read(input) {
    if (input.type !== "checkbox") return input.value;
    if (!input.dataset.item) return input.checked ? "1" : "0";
    const ticked = inputs(input.dataset.param).filter((box) => box.checked);
    return ticked.map((box) => box.dataset.item).join(",");
  }

  const cleared = (node) => {
    const everything = () => [...lab.router.query.keys()].filter((name) => !["analysis", ...lab.router.MODES].includes(name));
    return Object.fromEntries((node.dataset.clears === "*" ? everything() : words(node.dataset.clears)).map((name) => [name, null]));
  };

  document.addEventListener("input", ({ target }) => {
    const name = target.dataset?.param;
    if (!name || !lab.router.page) return;
    if (target.type === "text") target.dataset.typing = "1";
    if (target.type !== "range") return;
    clearError(name);
    values[name] = target.value;
    inputs(name).forEach(controls.refresh);
    lab.router.query.set(name, target.value);
    lab.live.preview();
  });

  document.addEventListener("change", ({ target }) => {
    const name = target.dataset?.param;
    if (!name || !lab.router.page) return;
    if (target.type === "range") return lab.live.commit(name, { soon: true });
    delete target.dataset.typing;
    const value = read(target);
    const emptied = target.type === "text" && !value.trim();
    controls.change({ ...cleared(target), [name]: emptied ? null : value });
  });

  document.addEventListener("focusout", ({ target }) => delete target.dataset?.typing);

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button[data-sets]");
    if (!button || !lab.router.page) return;
    controls.change({ ...cleared(button), ...Object.fromEntries(new URLSearchParams(button.dataset.sets)) });
  });

  lab.on("address", () => {
    [...refusedText.keys()].forEach(clearError);
    lab.say("page-error", "");
    values = {};
  });

  lab.on("view", (view) => {
    // An older answer must not pull a slider back from under the hand.
    if (view.preview || !view.latest) return;
    Object.assign(values, view.values);
    for (const node of lab.all("[data-when]")) {
      const [name, wanted] = node.dataset.when.split("=");
      node.hidden = !wanted.split("|").some((value) => values[name]?.split(",").includes(value));
    }
    for (const mark of lab.all("[data-mark]")) {
      if (!view.sliders[mark.dataset.mark]) continue;
      const { published, min, max, step } = view.sliders[mark.dataset.mark];
      Object.assign(mark.previousSibling, { min, max, step });
      const at = (published - min) / (max - min);
      mark.hidden = at < 0 || at > 1;
      mark.title = `Preset value: ${published}`;
      mark.style.setProperty("--at", at);
    }
    lab.all("[data-param]").forEach(controls.refresh);
  });

  lab.actions.drawer = (handle) => (handle.ariaExpanded = String(handle.ariaExpanded !== "true"));

  // On a phone, these pages need the room more than the controls.
  lab.on("ready", () => {
    if (lab.byId("census-file") || lab.router.query.has("step")) lab.all(".handle").forEach((handle) => (handle.ariaExpanded = "false"));
  });

  lab.actions.newSeed = () => controls.change({ seed: String(1 + Math.floor(Math.random() * 999999)) });

  lab.actions.pin = () => {
    const run = lab.router.carried();
    for (const mode of lab.router.MODES) run.delete(mode);
    controls.change({ pin: String(run) });
  };
})();
