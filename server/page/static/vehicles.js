// The vehicles in sight, which glide to each new position.

import { call, pause } from "./api.js";
import { el } from "./dom.js";
import { map, visibleBox } from "./map.js";
import { badge, painted } from "./parts.js";
import { pointOf } from "./question.js";
import { ignoreFailure } from "./status.js";

const POLL_MILLISECONDS = 4000;
const MOST_VEHICLES_SHOWN = 600;
const MOST_VEHICLES_NAMED = 60;

/** @type {Map<string, L.Marker>} */
let markers = new Map();

/** @type {string[]} */
let routeIds = [];
let loading = new AbortController();

/**
 * @param {api.Vehicle} vehicle
 * @param {api.Route | undefined} route
 * @param {boolean} isNamed
 */
function bodyOf({ bearingDegrees }, route, isNamed) {
  const dot = el("span", bearingDegrees === undefined ? "dot" : "dot heading");
  dot.style.rotate = `${Number(bearingDegrees ?? 0) + 45}deg`;
  return painted(el("div", "", dot, isNamed && route?.shortName && badge(route)), route);
}

async function refresh() {
  loading.abort();
  loading = new AbortController();
  const request = { box: visibleBox(), routeIds, limit: MOST_VEHICLES_SHOWN };
  const { vehicles = [], routes = [] } = await call(
    "NetworkService/ListVehicles",
    request,
    loading.signal,
  );
  const routesById = new Map(routes.map((route) => [route.id, route]));
  const before = markers;
  markers = new Map();
  map.getPane("vehicles")?.classList.add("gliding");
  for (const vehicle of vehicles) {
    const key = `${vehicle.source} ${vehicle.id}`;
    const point = pointOf(vehicle.coordinates);
    if (!point || markers.has(key)) continue;
    const icon = L.divIcon({ className: "vehicle", iconSize: [12, 12] });
    const marker =
      before.get(key) ??
      L.marker(point, { icon, pane: "vehicles", interactive: false, keyboard: false }).addTo(map);
    before.delete(key);
    markers.set(key, marker.setLatLng(point));
    marker
      .getElement()
      ?.replaceChildren(
        bodyOf(vehicle, routesById.get(vehicle.routeId), vehicles.length <= MOST_VEHICLES_NAMED),
      );
  }
  for (const gone of before.values()) gone.remove();
}

/**
 * With none, all show.
 * @param {string[]} ids
 */
export function limitVehiclesToRoutes(ids) {
  if (ids.join() === routeIds.join()) return;
  routeIds = ids;
  refresh().catch(ignoreFailure);
}

export async function followVehicles() {
  // A zoom moves every marker on the screen, and that must not look like driving.
  map.on("zoomstart viewprereset", () => map.getPane("vehicles")?.classList.remove("gliding"));
  map.on("moveend", () => refresh().catch(ignoreFailure));
  for (;;) {
    await refresh().catch(ignoreFailure);
    await pause(POLL_MILLISECONDS);
  }
}
