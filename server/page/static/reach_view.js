// What can be reached from a place in 15, 30, 45 and 60 minutes.

import { call } from "./api.js";
import { el } from "./dom.js";
import { bringIntoView, overlay } from "./map.js";
import { optionsOf, placeOf, timeOf } from "./question.js";
import { showAnswer } from "./status.js";
import { nearestStopOf, showMessage, showResults } from "./view.js";

/**
 * @typedef {object} Area
 * @property {{travel_minutes: number, square_kilometers: number}} properties
 * @property {{coordinates: [number, number][][][]}} geometry
 */

/** @param {Area} area */
function bandOf(area) {
  return `within-${area.properties.travel_minutes}`;
}

/** @param {Area} area */
function legendRow(area) {
  const { travel_minutes: minutes, square_kilometers: size } = area.properties;
  return el(
    "li",
    "",
    el("span", `swatch ${bandOf(area)}`),
    el("strong", "", `${minutes} min`),
    el("span", "facts", `${size.toFixed(1)} km²`),
  );
}

/** @param {import("./view.js").Scene} scene */
export async function showReach({ question, signal }) {
  if (!question.from)
    return showMessage(
      "How far can you get?",
      "Click any point to see what can be reached from it within an hour.",
    );
  const askedAt = performance.now();
  const request = {
    origin: placeOf(question.from),
    departureTime: timeOf(question),
    options: optionsOf(question),
  };
  const { geojson = "", info = {} } = await call("JourneyService/GetIsochrones", request, signal);
  showAnswer(info, askedAt);
  /** @type {Area[]} */
  const areas = JSON.parse(geojson).features;
  const shapes = areas.map((area) =>
    L.polygon(L.GeoJSON.coordsToLatLngs(area.geometry.coordinates, 2), {
      pane: "areas",
      className: `area ${bandOf(area)}`,
      interactive: false,
    }).addTo(overlay),
  );
  const bounds = shapes[0].getBounds();
  if (bounds.isValid()) bringIntoView([bounds.getSouthWest(), bounds.getNorthEast()]);
  showResults(
    "The areas are drawn",
    info.nearestStop &&
      el(
        "p",
        "note",
        `No stop lies within a walk, so this is on foot alone.${nearestStopOf(info)}`,
      ),
    el("ul", "legend", ...areas.reverse().map(legendRow)),
    el("p", "facts aside", "From the time asked, with walks and waits, on the live timetable."),
  );
}
