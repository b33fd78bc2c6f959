// Joins the parts. The address is the only state: each action writes it, and the page shows it.

import { showBoard } from "./board_view.js";
import { button, byId, el } from "./dom.js";
import { Form, offerModes } from "./form.js";
import { showJourneys } from "./journey_view.js";
import { bringIntoView, map, overlay, pin } from "./map.js";
import { showBaseMap, showLines, showStops } from "./network_layers.js";
import { addressOf, pointOf, readAddress } from "./question.js";
import { showReach } from "./reach_view.js";
import { explain, followStatus } from "./status.js";
import { followVehicles, limitVehiclesToRoutes } from "./vehicles.js";
import { showMessage } from "./view.js";

/**
 * @typedef {import("./question.js").Question} Question
 * @typedef {import("./question.js").Pick} Pick
 */

const VIEWS = {
  journey: { show: showJourneys, pins: /** @type {const} */ ({ from: "A", to: "B" }) },
  board: { show: showBoard, pins: /** @type {const} */ ({ stop: "●" }) },
  reach: { show: showReach, pins: /** @type {const} */ ({ from: "A" }) },
};

const form = new Form(readAddress, go);
const choices = L.popup({ closeButton: false, closeOnClick: false });
let showing = new AbortController();
let hasNetwork = false;

/** @param {Partial<Question>} changes */
function go(changes) {
  history.pushState(null, "", addressOf({ ...readAddress(), page: "", option: 0, ...changes }));
  render();
}

/** @param {Partial<Question>} changes */
function note(changes) {
  history.replaceState(null, "", addressOf({ ...readAddress(), ...changes }));
}

/**
 * @param {L.LatLng} position
 * @returns {Pick}
 */
function pickAt(position) {
  const { lat, lng } = position.wrap();
  return { name: "", stopIds: [], point: [lat, lng] };
}

/**
 * Returns whether the view has all of its places.
 * @param {Question} question
 */
function showPins(question) {
  const pins = Object.entries(VIEWS[question.view].pins);
  const picks = pins.map(([field]) => question[/** @type {"from" | "to" | "stop"} */ (field)]);
  for (const [index, [field, letter]] of pins.entries()) {
    const point = picks[index]?.point;
    if (!point) continue;
    const marker = pin(point, letter).addTo(overlay);
    marker.on("dragend", () => go({ [field]: pickAt(marker.getLatLng()) })).dragging?.enable();
  }
  const points = picks.flatMap((pick) => (pick?.point ? [pick.point] : []));
  if (points.some((point) => !map.getBounds().contains(point))) bringIntoView(points);
  return picks.every(Boolean);
}

function render() {
  if (!hasNetwork) return;
  showing.abort();
  showing = new AbortController();
  const { signal } = showing;
  const question = readAddress();
  const results = byId("results", HTMLElement);
  form.show(question);
  map.closePopup();
  overlay.clearLayers();
  limitVehiclesToRoutes([]);
  const isWhole = showPins(question);
  map.getContainer().dataset.shows = isWhole ? question.view : "";
  Object.assign(results, { ariaBusy: "true", inert: true });
  VIEWS[question.view].show({ question, signal, go, note }).catch((error) => {
    const reason = explain(error);
    if (reason && !signal.aborted) showMessage("No answer", reason);
  });
}

/** @param {L.LatLng} position */
function offerChoices(position) {
  const pick = pickAt(position);
  const menu = el(
    "div",
    "menu",
    button("", "From here", () => go({ from: pick })),
    button("", "To here", () => go({ to: pick })),
    button("", "Departures nearby", () => go({ view: "board", stop: pick })),
    button("", "Reach from here", () => go({ view: "reach", from: pick })),
  );
  menu.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    map.closePopup();
    map.getContainer().focus();
  });
  choices.setLatLng(position).setContent(menu).openOn(map);
  menu.querySelector("button")?.focus({ preventScroll: true });
}

/** @param {L.LatLng} position */
function choosePoint(position) {
  if (choices.isOpen()) return void map.closePopup();
  const { view, from, to } = readAddress();
  if (view === "board") return go({ stop: pickAt(position) });
  if (view === "reach" || !from) return go({ from: pickAt(position) });
  return to ? offerChoices(position) : go({ to: pickAt(position) });
}

/**
 * A stop opens its board, unless the view is waiting for a place.
 * @param {api.Stop} stop
 */
function chooseStop({ id = "", name = "", coordinates }) {
  const pick = { name, stopIds: [id], point: pointOf(coordinates) };
  const { view, from, to } = readAddress();
  if (view === "reach" || (view === "journey" && to && !from)) return go({ from: pick });
  go(view === "journey" && from && !to ? { to: pick } : { view: "board", stop: pick });
}

async function resume() {
  if (!hasNetwork) {
    offerModes(await showLines());
    hasNetwork = true;
    showBaseMap();
    showStops(chooseStop);
    followVehicles();
  }
  render();
}

addEventListener("popstate", render);
// A double click would otherwise zoom, and pick the same point twice.
map.doubleClickZoom.disable();
map.on("click", (/** @type {L.LeafletMouseEvent} */ event) => {
  if (event.originalEvent.detail < 2) choosePoint(event.latlng);
});
map.getContainer().addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.target !== map.getContainer()) return;
  event.preventDefault();
  choosePoint(map.getCenter());
});
followStatus(resume);
