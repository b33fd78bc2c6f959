// What the page shows, which its address holds after the "#". That part reaches no server's log.

import { timestampOf } from "./clock.js";

/**
 * A point, a stop, or the stops of one name with their position. The name may be empty.
 * @typedef {{name: string, stopIds: string[], point?: [number, number]}} Pick
 *
 * @typedef {object} Question
 * @property {"journey" | "board" | "reach"} view
 * @property {Pick} [from]
 * @property {Pick} [to]
 * @property {Pick} [stop]
 * @property {string} at In local time. Empty for now.
 * @property {boolean} arriveBy
 * @property {boolean} wheelchair
 * @property {api.Mode[]} modes Empty for all.
 * @property {string} page A page token.
 * @property {number} option The position of the chosen journey.
 */

export const PLACE_FIELDS = /** @type {const} */ (["from", "to", "stop"]);

/**
 * @param {URLSearchParams} address
 * @param {string} field
 * @returns {Pick | undefined}
 */
function readPick(address, field) {
  const [latitude, longitude] = (address.get(field) ?? "").split(",").map(parseFloat);
  const hasPoint = Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180;
  const stopIds = address.getAll(`${field}_id`);
  if (!hasPoint && stopIds.length === 0) return undefined;
  return {
    name: address.get(`${field}_name`) ?? "",
    stopIds,
    point: hasPoint ? [latitude, longitude] : undefined,
  };
}

/** @returns {Question} */
export function readAddress() {
  const address = new URLSearchParams(location.hash.slice(1));
  const view = address.get("view");
  const at = address.get("arrive") ?? address.get("at") ?? "";
  const isTime = /^\d{4}-\d\d-\d\dT\d\d:\d\d$/.test(at) && !Number.isNaN(Date.parse(at));
  const modes = address.get("modes")?.split(",") ?? [];
  return {
    view: view === "board" || view === "reach" ? view : "journey",
    from: readPick(address, "from"),
    to: readPick(address, "to"),
    stop: readPick(address, "stop"),
    at: isTime ? at : "",
    arriveBy: isTime && address.has("arrive"),
    wheelchair: address.has("wheelchair"),
    modes: modes.map((mode) => /** @type {api.Mode} */ (`MODE_${mode.toUpperCase()}`)),
    page: address.get("page") ?? "",
    option: Number(address.get("option")) || 0,
  };
}

/** @param {Question} question */
export function addressOf(question) {
  const address = new URLSearchParams();
  if (question.view !== "journey") address.set("view", question.view);
  for (const field of PLACE_FIELDS) {
    const pick = question[field];
    if (pick?.point) address.set(field, pick.point.map((degrees) => degrees.toFixed(5)).join());
    for (const id of pick?.stopIds ?? []) address.append(`${field}_id`, id);
    if (pick?.name) address.set(`${field}_name`, pick.name);
  }
  if (question.at) address.set(question.arriveBy ? "arrive" : "at", question.at);
  if (question.wheelchair) address.set("wheelchair", "1");
  const modes = question.modes.map((mode) => mode.slice("MODE_".length).toLowerCase());
  if (modes.length > 0) address.set("modes", modes.join());
  if (question.page) address.set("page", question.page);
  if (question.option) address.set("option", String(question.option));
  return `#${address}`.replaceAll("%2C", ",").replaceAll("%3A", ":");
}

/**
 * @param {api.Coordinates | undefined} point
 * @returns {[number, number] | undefined}
 */
export function pointOf(point) {
  return point && [Number(point.latitude ?? 0), Number(point.longitude ?? 0)];
}

/** @param {[number, number]} point */
export function coordinatesOf([latitude, longitude]) {
  return { latitude, longitude };
}

/**
 * @param {Pick} pick
 * @returns {api.Place}
 */
export function placeOf({ stopIds, point }) {
  return point && stopIds.length !== 1
    ? { coordinates: coordinatesOf(point) }
    : { stopId: stopIds[0] };
}

/**
 * Absent for now.
 * @param {Question} question
 */
export function timeOf(question) {
  return question.at ? timestampOf(question.at) : undefined;
}

/**
 * @param {Question} question
 * @returns {api.QueryOptions}
 */
export function optionsOf({ modes, wheelchair }) {
  return { restrictions: { modes, wheelchair: wheelchair ? "NEED_NOT_RULED_OUT" : undefined } };
}
