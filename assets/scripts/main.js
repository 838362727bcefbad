// Hands Dash our components and clientside callbacks, before it starts.
import { markArrived, writeAddress } from "./address.js";
import * as census from "./census.js";
import { keepConnected } from "./connection.js";
import { listen, one, propsOf, update } from "./dash.js";
import { fetchDownloads } from "./downloads.js";
import { otherStarts } from "./other_starts.js";
import * as presentation from "./presentation.js";
import { replaceStillWhenLive } from "./still.js";
import { Answers } from "./widgets/answers.js";
import * as controls from "./widgets/controls.js";
import { deferred } from "./widgets/deferred.js";
import { EventList } from "./widgets/events.js";
import { Frame } from "./widgets/frame.js";
import * as display from "./widgets/display.js";
import * as lessons from "./widgets/lessons.js";
import { Player } from "./widgets/player.js";
import { Sheet } from "./widgets/sheet.js";
import { Treatments } from "./widgets/treatments.js";
import { Uses } from "./widgets/uses.js";

/** @type {Record<string, (button: HTMLElement) => unknown>} */
const actions = { ...presentation.actions, ...census.actions };
let focused = "";

listen("popstate", () => (focused = document.activeElement?.id ?? ""));
listen("click", ({ target }) => {
  const button = target.closest("[data-action]");
  if (button) actions[button.dataset.action](button);
});
keepConnected(census.reportProblem);
fetchDownloads();

// The first picture does not wait for these: components/shell/index.py leaves them out of its preloads.
const loadIntro = () => import("./widgets/intro.js");
const intro = { Intro: deferred(loadIntro, "Intro"), NotchedSlider: deferred(loadIntro, "NotchedSlider") };
const Editor = deferred(() => import("./widgets/editor.js"), "Editor");
replaceStillWhenLive(() => Promise.allSettled([import("./paper.js"), import("./saving.js"), loadIntro()]));

const callbacks = {
  ...otherStarts,
  /** @param {{layout: string}} visit */
  arrived(visit) {
    const refocus = focused;
    focused = "";
    markArrived();
    census.openLinkedCensus();
    const theme = presentation.applyTheme();
    requestAnimationFrame(() => presentation.showPage(visit, refocus));
    return theme ?? dash_clientside.no_update;
  },
  /** @param {Parameters<typeof writeAddress>[0]} address */
  writeAddress(address) {
    writeAddress(address);
    if (address && address.how !== "open") presentation.setStage();
  },
  /** @param {Record<string, Record<string, Record<string, unknown>>> | null} handout By the key and the value of an id. */
  handOutProps(handout) {
    for (const [kind, propsByName] of Object.entries(handout ?? {})) {
      for (const [name, props] of Object.entries(propsByName)) {
        const id = { [kind]: name };
        const current = propsOf(id);
        const differs = Object.entries(props).some(([prop, value]) => JSON.stringify(current?.[prop] ?? null) !== JSON.stringify(value));
        if (differs) update(id, props);
      }
    }
  },
  focusLesson: () => void requestAnimationFrame(() => one("#lesson h2")?.focus({ preventScroll: true })),
  receiveReading: (/** @type {any} */ reply) => void census.receiveReading(reply),
  isIntakeOpen: census.isIntakeOpen,
  isUnfolded: census.isUnfolded,
  cultureOptions: census.cultureOptions,
  overlay: census.overlay,
};

window.tribolium_lab = { ...controls, ...display, ...intro, ...lessons, Answers, Editor, EventList, Frame, Player, Sheet, Treatments, Uses };
window.dash_clientside = Object.assign(window.dash_clientside ?? {}, { tribolium: callbacks });
