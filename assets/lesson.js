// Shows a lesson's step above whichever page the step sets up.
(() => {
  const { make } = lab;
  const RETRY_MS = 2000;
  let loaded = null; // {name, lesson}
  let shownKey = null;
  let onward = null; // The links behind and ahead.

  async function fetched(name) {
    if (loaded?.name !== name) {
      const reply = await fetch(lab.router.url(`lesson/${encodeURIComponent(name)}.json`));
      loaded = { name, lesson: reply.status === 404 ? { error: "There is no such lesson." } : await reply.json() };
    }
    return loaded.lesson;
  }

  function card({ error, title, steps }, number, revealed) {
    const link = (href, label, kind = "") => make("a", { href, className: `button ${kind}` }, label);
    const step = steps?.[number - 1];
    if (!step) return [make("p", { className: "caution" }, error ?? `This lesson has steps 1 to ${steps.length}.`), link("lessons", "All lessons")];
    onward = { [-1]: revealed ? step.setup : steps[number - 2]?.reveal, 1: revealed ? steps[number]?.setup : step.reveal };
    const ahead = link(onward[1] ?? "lessons", revealed ? (onward[1] ? "Next step" : "Finish") : "Reveal", "primary");
    const text = (className) => (words) => make("p", { className }, words);
    const words = revealed ? step.answer.map(text("")) : [...step.story.map(text("")), ...step.question.map(text("question"))];
    const heading = make("h2", { tabIndex: -1 }, step.title, make("small", {}, `${title}, step ${number} of ${steps.length}`));
    const buttons = make("div", { className: "row" }, link(onward[-1] ?? "lessons", onward[-1] ? "Back" : "All lessons"), ahead);
    return [make("div", { className: "words" }, heading, ...words), buttons];
  }

  async function show() {
    const place = lab.byId("lesson");
    const [name, step, reveal] = ["lesson", "step", "reveal"].map((key) => lab.router.query.get(key));
    const key = name && step ? [name, step, reveal].join("\n") : null;
    if (key === shownKey) return;
    shownKey = key;
    onward = null;
    place.hidden = !key;
    document.body.dataset.asking = Boolean(key) && reveal !== "1";
    if (!key) return void (loaded = null);
    lab.lesson.loading = true;
    const lesson = await fetched(name).catch(() => null);
    lab.lesson.loading = false;
    if (key !== shownKey) return;
    if (!lesson) {
      shownKey = null;
      return setTimeout(show, RETRY_MS);
    }
    place.replaceChildren(...card(lesson, Number(step), reveal === "1"));
    place.querySelector("h2")?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }

  lab.lesson = {
    loading: false,
    // False when no lesson is open.
    turn(by) {
      if (onward?.[by]) lab.router.follow(new URL(onward[by], location.href));
      return Boolean(shownKey);
    },
  };

  lab.on("address", show);
  lab.on("view", ({ preview }) => preview || show());
})();
