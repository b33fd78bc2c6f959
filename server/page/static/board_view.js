// The live departures of a stop, or of the stops around a point.

import { call, pause } from "./api.js";
import { now, otherDay, timeOfDay } from "./clock.js";
import { button, el } from "./dom.js";
import { alertOf, badge, delayOf, occupancyOf, platformOf } from "./parts.js";
import { coordinatesOf, timeOf } from "./question.js";
import { isPassing, showAnswer } from "./status.js";
import { showMessage, showResults } from "./view.js";

const POLL_MILLISECONDS = 5000;
const MOST_MINUTES_COUNTED = 30;

/** @type {Record<string, string | undefined>} */
const ABSENCES = {
  DEPARTURE_STATUS_CANCELLED: "cancelled",
  DEPARTURE_STATUS_SKIPPED: "does not stop",
  DEPARTURE_STATUS_MOVED: "from another platform",
};

/**
 * @param {api.Departure} departure
 * @param {boolean} namesStop
 */
function rowOf(
  { status, route, headsign, call: { stop, departure: time } = {}, vehicle },
  namesStop,
) {
  const absence =
    status === "DEPARTURE_STATUS_LEAVES" ? "" : (ABSENCES[status ?? ""] ?? "does not run");
  const minutes = Math.floor((Date.parse(time?.expectedTime ?? "") - now()) / 60_000);
  const isSoon = minutes >= -1 && minutes < MOST_MINUTES_COUNTED && !absence;
  const clock = timeOfDay(time?.expectedTime, stop);
  const facts = [
    isSoon ? clock : otherDay(time?.expectedTime),
    namesStop && stop?.name,
    platformOf(stop),
    occupancyOf(vehicle),
  ];
  return el(
    "li",
    absence ? "departure absent" : "departure",
    badge(route),
    el(
      "div",
      "",
      el("strong", "", headsign),
      el(
        "div",
        "facts",
        facts.filter(Boolean).join(" · "),
        " ",
        absence ? el("span", "delay late", absence) : delayOf(time),
      ),
    ),
    el("time", "", isSoon ? (minutes < 1 ? "now" : `${minutes} min`) : clock),
  );
}

/** @param {import("./view.js").Scene} scene */
export async function showBoard({ question, signal, go }) {
  const { stop } = question;
  if (!stop)
    return showMessage(
      "Departures",
      "Click a stop, or any point for the stops around it, or search above.",
    );
  const near = stop.point && stop.stopIds.length === 0 ? coordinatesOf(stop.point) : undefined;
  const request = {
    stopIds: stop.stopIds,
    near,
    startTime: timeOf(question),
    modes: question.modes,
    language: navigator.languages.slice(0, 5).join(),
  };
  const actions = el(
    "div",
    "pages",
    button("plain", "From here", () => go({ view: "journey", from: stop })),
    button("plain", "To here", () => go({ view: "journey", to: stop })),
    button("plain", "Reach", () => go({ view: "reach", from: stop })),
  );
  const notices = el("div", "notices");
  const stale = el("p", "note", "This board is not live. Trying again…");
  const board = el("ol", "board");
  for (; ; await pause(POLL_MILLISECONDS, signal)) {
    const askedAt = performance.now();
    const reply = await call("NetworkService/ListDepartures", request, signal).catch((error) => {
      if (!board.isConnected || !isPassing(error)) throw error;
    });
    stale.hidden = Boolean(reply);
    if (!reply) continue;
    const { departures, alerts = [], timetable } = reply;
    showAnswer(timetable, askedAt);
    const fresh = el("div", "", ...alerts.map(alertOf));
    if (fresh.textContent !== notices.textContent) notices.replaceChildren(fresh);
    const none = el(
      "li",
      "message",
      near
        ? "Nothing leaves from within 400 m in the next 24 hours."
        : "Nothing leaves here in the next 24 hours.",
    );
    board.replaceChildren(
      ...(departures?.map((departure) => rowOf(departure, Boolean(near))) ?? [none]),
    );
    if (!board.isConnected)
      showResults(`Departures: ${departures?.length ?? 0}`, actions, stale, notices, board);
  }
}
