// The controls of the question. They show it, and report each change.

import { localTime, now } from "./clock.js";
import { byId, el, enumWords } from "./dom.js";
import { PlaceBox } from "./place_box.js";
import { PLACE_FIELDS } from "./question.js";

/** @typedef {import("./question.js").Question} Question */

const views = [...byId("views", HTMLElement).querySelectorAll("button")];
const when = byId("when", HTMLSelectElement);
const at = byId("at", HTMLInputElement);
const wheelchair = byId("wheelchair", HTMLInputElement);
const modes = byId("modes", HTMLElement);

function modeBoxes() {
  return [...modes.querySelectorAll("input")];
}

/** @param {api.Route[]} routes */
export function offerModes(routes) {
  const offered = [...new Set(routes.flatMap((route) => route.mode ?? []))].sort();
  modes.hidden = offered.length < 2;
  modes.replaceChildren(
    ...offered.map((mode) =>
      el(
        "label",
        "chip",
        Object.assign(el("input", ""), { type: "checkbox", value: mode }),
        enumWords(mode, "MODE_"),
      ),
    ),
  );
}

export class Form {
  #boxes;

  /**
   * @param {() => Question} current
   * @param {(changes: Partial<Question>) => void} go
   */
  constructor(current, go) {
    this.#boxes = PLACE_FIELDS.map((field) => new PlaceBox(field, (pick) => go({ [field]: pick })));
    for (const view of views) {
      view.addEventListener("click", () =>
        go({ view: /** @type {Question["view"]} */ (view.value) }),
      );
    }
    byId("question", HTMLFormElement).addEventListener("submit", (event) => event.preventDefault());
    byId("swap", HTMLElement).addEventListener("click", () =>
      go({ from: current().to, to: current().from }),
    );
    when.addEventListener("change", () =>
      go({
        at: when.value === "now" ? "" : current().at || localTime(now()),
        arriveBy: when.value === "arrive",
      }),
    );
    // A year that is half typed is no question yet.
    at.addEventListener("change", () => /^(19|2\d)\d\d-/.test(at.value) && go({ at: at.value }));
    at.addEventListener("blur", () => (at.value = current().at));
    wheelchair.addEventListener("change", () => go({ wheelchair: wheelchair.checked }));
    modes.addEventListener("change", () => {
      const chosen = modeBoxes().filter((box) => box.checked);
      if (chosen.length === 0) return this.show(current()); // None would mean all.
      go({
        modes:
          chosen.length === modeBoxes().length
            ? []
            : chosen.map((box) => /** @type {api.Mode} */ (box.value)),
      });
    });
  }

  /** @param {Question} question */
  show(question) {
    for (const view of views) view.ariaPressed = String(view.value === question.view);
    for (const part of document.querySelectorAll("[data-views]")) {
      part.toggleAttribute("hidden", !part.getAttribute("data-views")?.includes(question.view));
    }
    for (const [index, field] of PLACE_FIELDS.entries()) this.#boxes[index].show(question[field]);
    when.value =
      question.arriveBy && question.view === "journey" ? "arrive" : question.at ? "leave" : "now";
    at.hidden = !question.at;
    if (at.value !== question.at) at.value = question.at;
    wheelchair.checked = question.wheelchair;
    for (const box of modeBoxes()) {
      box.checked =
        question.modes.length === 0 || question.modes.some((mode) => mode === box.value);
    }
  }
}
