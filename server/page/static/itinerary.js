// One journey: as a row of a list, leg by leg, and on the map.

import { length, otherDay, secondsBetween, timeOfDay } from "./clock.js";
import { el, enumWords, present } from "./dom.js";
import {
  alertOf,
  badge,
  colorOf,
  decodeLine,
  delayOf,
  factLine,
  occupancyOf,
  painted,
  platformOf,
} from "./parts.js";

/** @param {api.Leg | api.Journey} part */
function secondsOf(part) {
  return secondsBetween(part.departureTime, part.arrivalTime);
}

/**
 * Lengths that go by this agree with the times shown beside them.
 * @param {string | undefined} timestamp
 */
function minuteOf(timestamp) {
  return Math.floor(Date.parse(timestamp ?? "") / 60_000);
}

/** @param {api.Journey} journey */
function alertsOf({ legs = [] }) {
  const alerts = legs.flatMap((leg) => leg.alerts ?? []);
  return [
    ...new Map(alerts.map((alert) => [`${alert.header} ${alert.description}`, alert])).values(),
  ];
}

/** @param {api.Journey} journey */
function priceOf({ fare, rides }) {
  if (!fare || !rides) return "";
  return fare.total ? `${fare.total.currency} ${fare.total.amount}` : "Fare unknown";
}

/** @param {api.Journey} journey */
export function summaryOf(journey) {
  const legs = journey.legs ?? [];
  const first = legs.find((leg) => leg.ride);
  const steps = legs.flatMap((leg) => {
    if (leg.ride) return [badge(leg.ride.route)];
    return secondsOf(leg) >= 150 || !first
      ? [el("span", "walk", `Walk ${length(secondsOf(leg))}`)]
      : [];
  });
  const tags = (journey.tags ?? []).filter(
    (tag) => tag !== "JOURNEY_TAG_NEXT" && tag !== "JOURNEY_TAG_WALK_ALONE",
  );
  const alerts = alertsOf(journey).length;
  return [
    el(
      "div",
      "headline",
      el(
        "strong",
        "",
        `${timeOfDay(journey.departureTime, legs[0]?.origin)} – ${timeOfDay(journey.arrivalTime, legs.at(-1)?.destination)}`,
      ),
      el("span", "facts", otherDay(journey.departureTime)),
      ...tags.map((tag) => el("span", "tag", enumWords(tag, "JOURNEY_TAG_"))),
      el(
        "strong",
        "length",
        length(60 * (minuteOf(journey.arrivalTime) - minuteOf(journey.departureTime))),
      ),
    ),
    el(
      "div",
      "steps",
      ...steps.flatMap((step, index) => [index > 0 && el("span", "then", "›"), step]),
    ),
    el(
      "div",
      "remarks",
      first &&
        el(
          "span",
          "from",
          `${timeOfDay(first.departureTime, first.origin)} from ${first.origin?.name ?? first.origin?.id}`,
        ),
      delayOf(first?.ride?.boarding?.departure),
      alerts > 0 && el("span", "warned", alerts === 1 ? "1 alert" : `${alerts} alerts`),
      el("span", "price", priceOf(journey)),
    ),
  ];
}

/**
 * @param {api.Stop | undefined} stop
 * @param {api.CallTime | undefined} time
 */
function callRow(stop, time) {
  return el(
    "div",
    "call",
    el("time", "", timeOfDay(time?.expectedTime, stop)),
    el(
      "div",
      "",
      el("strong", "", stop?.name ?? stop?.id),
      " ",
      el("span", "facts", platformOf(stop)),
      " ",
      delayOf(time),
    ),
  );
}

/** @param {api.Leg} leg */
function rideRows(leg) {
  const ride = leg.ride ?? {};
  const stops = (ride.intermediateCalls ?? []).filter((passed) => !passed.skipped).length + 1;
  const way = el(
    "div",
    "way",
    el("div", "", badge(ride.route), ` to ${ride.headsign}`),
    factLine(
      stops === 1 ? "1 stop" : `${stops} stops`,
      length(secondsOf(leg)),
      occupancyOf(ride.vehicle),
      ride.headwayBased && "times approximate",
    ),
  );
  return painted(
    el(
      "li",
      "leg ride",
      callRow(leg.origin, ride.boarding?.departure),
      way,
      callRow(leg.destination, ride.alighting?.arrival),
    ),
    ride.route,
  );
}

/**
 * What happens on foot or on the platform before a ride, or after the last.
 * @param {api.Leg | undefined} walk
 * @param {api.Leg | undefined} next
 */
function pauseRow(walk, next) {
  const spare = parseFloat(next?.ride?.spareTime ?? "");
  const facts = present([
    walk && secondsOf(walk) > 0 && `Walk ${length(secondsOf(walk))}`,
    walk?.walk?.distanceMeters ? `${walk.walk.distanceMeters} m` : "",
    next?.ride?.staysSeated
      ? "Stay on board"
      : spare >= 0 && `Change, ${spare < 60 ? "under 1 min" : length(spare - 29)} to spare`,
  ]);
  return facts.length > 0 && el("li", "leg", el("div", "way facts", facts.join(" · ")));
}

/** @param {api.Journey} journey */
export function detailsOf(journey) {
  const legs = journey.legs ?? [];
  const rows = legs.flatMap((leg, index) => {
    if (!leg.ride) return [pauseRow(leg, legs[index + 1])];
    return [legs[index - 1]?.ride && pauseRow(undefined, leg), rideRows(leg)];
  });
  const products = (journey.fare?.products ?? [])
    .filter(({ transfer, price }) => !transfer || price?.micros)
    .map(({ name, id, price }) => `${name ?? id ?? "Transfer"} ${price?.amount}`);
  const others = (journey.alsoAt ?? []).map((other) =>
    `${otherDay(other.departureTime)} ${timeOfDay(other.departureTime, legs[0]?.origin)}`.trim(),
  );
  return present([
    ...alertsOf(journey).map(alertOf),
    el("ol", "legs", ...rows),
    journey.fare?.total
      ? factLine(`Fare: ${products.join(", ")}`)
      : journey.fare?.reason && journey.rides
        ? factLine(`Fare unknown: ${journey.fare.reason}`)
        : "",
    others.length > 0 && factLine(`Also at ${others.join(", ")}`),
  ]);
}

/** @param {api.Journey} journey */
export function pointsOf({ legs = [] }) {
  return legs.flatMap((leg) => decodeLine((leg.ride ?? leg.walk)?.polyline));
}

/** @param {api.Journey} journey */
export function layersOf({ legs = [] }) {
  const style = { pane: "journey", interactive: false };
  const lines = legs.flatMap(({ ride, walk }) => {
    const line = decodeLine((ride ?? walk)?.polyline);
    if (!ride) return [L.polyline(line, { ...style, className: "walk-line" })];
    return [
      L.polyline(line, { ...style, color: "#fff", weight: 10 }),
      L.polyline(line, { ...style, className: "ride-line", color: colorOf(ride.route), weight: 6 }),
    ];
  });
  const ends = legs.flatMap(({ ride }) => {
    const line = decodeLine(ride?.polyline);
    const mark = {
      ...style,
      radius: 6,
      weight: 3,
      color: colorOf(ride?.route),
      fillColor: "#fff",
      fillOpacity: 1,
    };
    return [...line.slice(0, 1), ...line.slice(-1)].map((point) => L.circleMarker(point, mark));
  });
  return [...lines, ...ends];
}
