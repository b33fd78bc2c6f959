// A search box for one place, after the ARIA pattern of a combobox.

import { call } from "./api.js";
import { byId, el } from "./dom.js";
import { credit, map } from "./map.js";
import { badge } from "./parts.js";
import { coordinatesOf, pointOf } from "./question.js";
import { explain, ignoreFailure } from "./status.js";

/** @typedef {import("./question.js").Pick} Pick */

const MOST_SUGGESTIONS = 7;
const MOST_BADGES = 5;

/**
 * @param {api.FoundPlace} place
 * @returns {Pick}
 */
function pickOf({ name = "", stops = [], coordinates }) {
  return { name, stopIds: stops.map((stop) => stop.id ?? ""), point: pointOf(coordinates) };
}

/** @param {api.FoundPlace} place */
function suggestionOf({ name, routes = [], category, address, locality }) {
  const about = [category?.replaceAll("_", " "), address, locality].filter(Boolean).join(", ");
  const more = routes.length > MOST_BADGES && `+${routes.length - MOST_BADGES}`;
  const item = el(
    "li",
    "",
    el("div", "", name),
    el("div", "facts", about, ...routes.slice(0, MOST_BADGES).map(badge), more),
  );
  item.role = "option";
  return item;
}

export class PlaceBox {
  #input;
  #choose;
  #list = el("ul", "suggestions");
  #asking = new AbortController();
  #searched = Promise.resolve();
  /** @type {api.FoundPlace[]} */
  #places = [];
  #active = 0;
  #shown = ""; // The text of the place in force.
  #key = "";

  /**
   * @param {string} id Of its input.
   * @param {(pick: Pick | undefined) => void} choose
   */
  constructor(id, choose) {
    this.#input = byId(id, HTMLInputElement);
    this.#choose = choose;
    Object.assign(this.#list, {
      id: `${id}-suggestions`,
      role: "listbox",
      ariaLabel: "Places",
      hidden: true,
    });
    Object.assign(this.#input, {
      role: "combobox",
      ariaAutoComplete: "list",
      ariaExpanded: "false",
      spellcheck: false,
    });
    this.#input.setAttribute("aria-controls", this.#list.id);
    this.#input.after(this.#list);
    this.#input.addEventListener("input", () => (this.#searched = this.#search()));
    this.#input.addEventListener("keydown", (event) => this.#press(event));
    this.#input.addEventListener("focus", () => this.#input.select());
    this.#input.addEventListener("blur", () => this.#giveUp());
    // Or the input would lose the focus, and the list close before the click.
    this.#list.addEventListener("mousedown", (event) => event.preventDefault());
  }

  /**
   * A bare point gets the name of whatever is nearest. The same place again leaves typing alone.
   * @param {Pick | undefined} pick
   */
  show(pick) {
    const key = JSON.stringify(pick ?? null);
    if (key === this.#key) return;
    this.#key = key;
    this.#input.value = this.#shown =
      pick?.name || pick?.stopIds[0] || pick?.point?.join(", ") || "";
    if (!pick?.point || pick.name || pick.stopIds.length > 0) return;
    const request = { near: coordinatesOf(pick.point), limit: 1 };
    call("NetworkService/SearchPlaces", request).then(({ places }) => {
      if (!places || key !== this.#key) return;
      const isEdited = this.#input.value !== this.#shown;
      this.#shown = `Near ${places[0].name}`;
      if (!isEdited) this.#input.value = this.#shown;
    }, ignoreFailure);
  }

  // Text that was not made a place must not stand above the results for another.
  #giveUp() {
    this.#close();
    this.#input.value = this.#shown;
  }

  async #search() {
    const name = this.#input.value.trim();
    if (!name) return this.#take(undefined);
    this.#asking.abort();
    this.#asking = new AbortController();
    const { lat, lng } = map.getCenter().wrap();
    const request = { name, near: coordinatesOf([lat, lng]), limit: MOST_SUGGESTIONS };
    try {
      const reply = await call("NetworkService/SearchPlaces", request, this.#asking.signal);
      credit(reply.credit);
      this.#open(reply.places ?? [], "No place has such a name.");
    } catch (error) {
      const reason = explain(error);
      if (reason) this.#open([], reason);
    }
  }

  /**
   * @param {api.FoundPlace[]} places
   * @param {string} whyNone
   */
  #open(places, whyNone) {
    this.#places = places;
    const items = places.map((place, index) => {
      const item = Object.assign(suggestionOf(place), { id: `${this.#list.id}-${index}` });
      item.addEventListener("click", () => this.#take(pickOf(place)));
      return item;
    });
    this.#list.replaceChildren(...(items.length > 0 ? items : [el("li", "facts", whyNone)]));
    this.#list.hidden = false;
    this.#input.ariaExpanded = "true";
    this.#activate(0);
  }

  #close() {
    this.#asking.abort();
    this.#places = [];
    this.#list.hidden = true;
    this.#input.ariaExpanded = "false";
    this.#input.removeAttribute("aria-activedescendant");
  }

  /** @param {number} index */
  #activate(index) {
    if (this.#places.length === 0) return;
    this.#active = (index + this.#places.length) % this.#places.length;
    for (const [each, item] of [...this.#list.children].entries())
      item.ariaSelected = String(each === this.#active);
    this.#input.setAttribute("aria-activedescendant", `${this.#list.id}-${this.#active}`);
  }

  /** @param {Pick | undefined} pick */
  #take(pick) {
    this.#close();
    this.#key = "";
    this.#choose(pick);
  }

  /** @param {KeyboardEvent} event */
  async #press(event) {
    if (!["ArrowDown", "ArrowUp", "Enter", "Escape"].includes(event.key) || event.isComposing)
      return;
    event.preventDefault();
    if (event.key === "Escape") return this.#giveUp();
    if (event.key !== "Enter")
      return this.#activate(this.#active + (event.key === "ArrowDown" ? 1 : -1));
    await this.#searched; // A quick typist means the places of the whole text.
    if (this.#places.length > 0) this.#take(pickOf(this.#places[this.#active]));
  }
}
