// What a view gets from the page, and the messages that all views have.

import { byId, el, present } from "./dom.js";

/**
 * @typedef {import("./question.js").Question} Question
 *
 * @typedef {object} Scene
 * @property {Question} question
 * @property {AbortSignal} signal Aborted when another question takes its place.
 * @property {(changes: Partial<Question>) => void} go Asks that, as a new entry of the history.
 * @property {(changes: Partial<Question>) => void} note Only rewrites the address.
 */

/**
 * @param {string} summary For a screen reader.
 * @param {import("./dom.js").Child[]} children
 */
export function showResults(summary, ...children) {
  byId("summary", HTMLElement).textContent = summary;
  const results = byId("results", HTMLElement);
  Object.assign(results, { ariaBusy: "false", inert: false });
  results.replaceChildren(...present(children));
}

/**
 * @param {string} title
 * @param {string} text
 */
export function showMessage(title, text) {
  showResults(`${title}. ${text}`, el("div", "message", el("h2", "", title), el("p", "", text)));
}

/** @param {api.AnswerInfo} info */
export function nearestStopOf({ nearestStop, nearestStopMeters = 0 }) {
  if (!nearestStop) return "";
  return ` The nearest is ${nearestStop.name ?? nearestStop.id}, ${(nearestStopMeters / 1000).toFixed(1)} km away.`;
}
