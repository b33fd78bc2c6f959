// What journeys, boards and the map all show: lines, delays and alerts.

import { length, secondsBetween } from "./clock.js";
import { el, enumWords } from "./dom.js";

/** @type {Partial<Record<api.Mode, string>>} */
const MODE_COLORS = {
  MODE_TRAM: "#b45309",
  MODE_METRO: "#b91c1c",
  MODE_RAIL: "#4338ca",
  MODE_FERRY: "#0e7490",
};

/** @param {api.Route | undefined} route */
export function colorOf(route) {
  // White is GTFS's default, and would not show on the map.
  if (route?.color && route.color !== "FFFFFF") return `#${route.color}`;
  return MODE_COLORS[route?.mode ?? "MODE_BUS"] ?? "#2563a8";
}

/**
 * From 0 to 255.
 * @param {string} color
 */
function brightnessOf(color) {
  const [red, green, blue] = [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16));
  return 0.299 * red + 0.587 * green + 0.114 * blue;
}

/**
 * Gives the element the route's colours. The feed's text colour holds only where it can be read.
 * @template {HTMLElement} Element
 * @param {Element} element
 * @param {api.Route | undefined} route
 */
export function painted(element, route) {
  const color = colorOf(route);
  const stated = `#${route?.textColor}`;
  const isLegible = Math.abs(brightnessOf(stated) - brightnessOf(color)) > 125;
  element.style.setProperty("--line", color);
  element.style.setProperty(
    "--on-line",
    isLegible ? stated : brightnessOf(color) > 150 ? "#111" : "#fff",
  );
  return element;
}

/** @param {api.Route | undefined} route */
export function badge(route) {
  const element = el("span", "badge", route?.shortName ?? route?.longName ?? route?.id);
  element.title = route?.longName ?? "";
  return painted(element, route);
}

/**
 * Nothing where no feed has said anything.
 * @param {api.CallTime | undefined} time
 */
export function delayOf(time) {
  const seconds = secondsBetween(time?.scheduledTime, time?.expectedTime);
  if (seconds >= 60) return el("span", "delay late", `${length(seconds)} late`);
  if (seconds <= -60) return el("span", "delay late", `${length(-seconds)} early`);
  return time?.predicted && el("span", "delay", "on time");
}

/** @param {api.Vehicle | undefined} vehicle */
export function occupancyOf(vehicle) {
  return vehicle?.occupancy ? enumWords(vehicle.occupancy, "OCCUPANCY_") : "";
}

/** @param {api.Stop | undefined} stop */
export function platformOf(stop) {
  return stop?.platformCode ? `Platform ${stop.platformCode}` : "";
}

/** @param {(string | false | undefined)[]} facts */
export function factLine(...facts) {
  return el("div", "facts", facts.filter(Boolean).join(" · "));
}

/** @param {api.Alert} alert */
export function alertOf({ header, description, url }) {
  const headline = header ?? description ?? "Service notice";
  if (!url && (!description || description === headline)) return el("div", "alert", headline);
  const link = el("a", "", "More");
  Object.assign(link, { href: url, target: "_blank", rel: "noopener noreferrer" });
  const isWebLink = /^https?:/i.test(url ?? "");
  return el(
    "details",
    "alert",
    el("summary", "", headline),
    el("p", "", description, " ", isWebLink && link),
  );
}

/**
 * From the encoded form with five decimals.
 * @param {string | undefined} text
 */
export function decodeLine(text = "") {
  /** @type {[number, number][]} */
  const points = [];
  let at = 0;
  const next = () => {
    let bits = 0;
    for (let shift = 0, digit = 32; digit >= 32; shift += 5) {
      digit = text.charCodeAt(at++) - 63;
      bits |= (digit & 31) << shift;
    }
    return bits & 1 ? ~(bits >> 1) : bits >> 1;
  };
  for (let north = 0, east = 0; at < text.length;) {
    north += next();
    east += next();
    points.push([north / 1e5, east / 1e5]);
  }
  return points;
}
