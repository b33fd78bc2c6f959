// The map, and the panes that its layers lie in.

import { el } from "./dom.js";

export const map = L.map("map", {
  zoomControl: false,
  zoomSnap: 0.25,
  minZoom: 3,
  maxZoom: 19,
}).setView([0, 0], 3);
L.control.zoom({ position: "topright" }).addTo(map);
map.attributionControl.setPrefix('<a href="leaflet_licence.txt">Leaflet</a>');

// From the bottom up, all between Leaflet's tiles and its tooltips.
for (const [index, name] of [
  "streets",
  "areas",
  "network",
  "stops",
  "journey",
  "vehicles",
].entries()) {
  map.createPane(name).style.zIndex = String(300 + index);
}

// Leaflet takes the focus on a click too, so :focus-visible cannot tell when to show the centre.
for (const type of ["keyup", "pointerdown"]) {
  map
    .getContainer()
    .addEventListener(type, () =>
      map.getContainer().classList.toggle("by-keyboard", type === "keyup"),
    );
}

// Whatever the present view draws.
export const overlay = L.layerGroup().addTo(map);

const credited = new Set();

/** @param {string | undefined} text */
export function credit(text) {
  if (!text || credited.has(text)) return;
  credited.add(text);
  map.attributionControl.addAttribution(el("span", "", text).outerHTML); // Leaflet takes HTML.
}

/** @returns {api.Box} */
export function visibleBox() {
  const bounds = map.getBounds().pad(0.1);
  const within = (/** @type {number} */ degrees, /** @type {number} */ most) =>
    Math.max(-most, Math.min(degrees, most));
  return {
    south: within(bounds.getSouth(), 90),
    west: within(bounds.getWest(), 180),
    north: within(bounds.getNorth(), 90),
    east: within(bounds.getEast(), 180),
  };
}

/**
 * Moves the map only if some of the points are out of sight, or all lie in a small part of it.
 * @param {L.LatLngExpression[]} points
 */
export function bringIntoView(points) {
  if (points.length === 0) return;
  const bounds = L.latLngBounds(points);
  const isTiny = Math.min(map.getBoundsZoom(bounds), 15) > map.getZoom() + 0.5;
  if (!isTiny && map.getBounds().pad(-0.03).contains(bounds)) return;
  map.fitBounds(bounds, { padding: [36, 36], maxZoom: 16, animate: false });
}

/**
 * @param {[number, number]} point
 * @param {string} letter
 */
export function pin(point, letter) {
  const icon = L.divIcon({ className: "pin", html: el("span", "", letter), iconSize: [28, 28] });
  return L.marker(point, { icon, keyboard: false });
}
