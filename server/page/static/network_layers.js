// What lies under every view: the streets or tiles, the lines and the stops.

import { call } from "./api.js";
import { el } from "./dom.js";
import { credit, map, visibleBox } from "./map.js";
import { colorOf, decodeLine } from "./parts.js";
import { pointOf } from "./question.js";
import { ignoreFailure } from "./status.js";

const MOST_STOPS_SHOWN = 700;
const PIXELS_FOR_A_STOP = 900;

/**
 * Keeps a layer filled for the part of the map that is in sight.
 * @param {(signal: AbortSignal) => Promise<L.Layer[]>} load
 */
function followMap(load) {
  const group = L.layerGroup().addTo(map);
  let loading = new AbortController();
  const refill = () => {
    loading.abort();
    loading = new AbortController();
    load(loading.signal).then((layers) => {
      group.clearLayers();
      for (const layer of layers) group.addLayer(layer);
    }, ignoreFailure);
  };
  map.on("moveend", refill);
  refill();
}

function showStreets() {
  const renderer = L.canvas({ pane: "streets" });
  followMap(async (signal) => {
    const reply = await call("NetworkService/ListStreets", { box: visibleBox() }, signal);
    credit(reply.credit);
    const lines = (reply.polylines ?? []).map((line) => decodeLine(line));
    const paths = lines.splice(reply.named ?? 0);
    const weight = Math.max(1.2, 1.7 * (map.getZoom() - 12));
    const style = { renderer, interactive: false };
    return [
      L.polyline(paths, { ...style, color: "#d9dcd6", weight: Math.max(0.7, weight / 4) }),
      L.polyline(lines, { ...style, color: "#d2d6cf", weight: weight + 1.2 }),
      L.polyline(lines, { ...style, color: "#fff", weight }),
    ];
  });
}

export async function showBaseMap() {
  /** @type {{tiles: string, tilesCredit: string}} */
  const { tiles, tilesCredit } = await (await fetch("settings.json")).json();
  if (!tiles) return showStreets();
  map.options.zoomSnap = 1; // Tiles blur between their levels.
  map.setZoom(Math.floor(map.getZoom()), { animate: false });
  L.tileLayer(tiles, { maxZoom: 19 }).addTo(map);
  credit(tilesCredit || `Map: ${tiles.split("/")[2].replace("{s}.", "")}`);
}

/** @param {(stop: api.Stop) => void} choose */
export function showStops(choose) {
  const renderer = L.svg({ pane: "stops" });
  followMap(async (signal) => {
    const reply = await call(
      "NetworkService/SearchStops",
      { box: visibleBox(), limit: MOST_STOPS_SHOWN },
      signal,
    );
    const { x, y } = map.getSize();
    if ((reply.total ?? 0) > Math.min((x * y) / PIXELS_FOR_A_STOP, MOST_STOPS_SHOWN)) return [];
    const radius = Math.max(2.5, Math.min(map.getZoom() - 10, 6));
    return (reply.stops ?? []).map(({ stop = {} }) => {
      const isStation = stop.kind === "STOP_KIND_STATION";
      return L.circleMarker(pointOf(stop.coordinates) ?? [0, 0], {
        renderer,
        className: isStation ? "stop station" : "stop",
        radius: isStation ? radius + 2 : radius,
        bubblingMouseEvents: false,
      })
        .bindTooltip(el("span", "", stop.name ?? stop.id), { direction: "top", offset: [0, -6] })
        .on("click", () => choose(stop));
    });
  });
}

/**
 * Leaves out the far ends of a few long lines, which would make the city itself a dot.
 * @param {[number, number][]} points
 */
function fitMostOf(points) {
  if (points.length === 0) return;
  const [norths, easts] = [0, 1].map((axis) =>
    Float64Array.from(points, (point) => point[axis]).sort(),
  );
  const between = (/** @type {number} */ share) => {
    const first = Math.floor(share * points.length);
    const last = points.length - 1 - first;
    return L.latLngBounds([norths[first], easts[first]], [norths[last], easts[last]]);
  };
  const bounds = between(0.1).pad(1).contains(between(0)) ? between(0) : between(0.1);
  map.fitBounds(bounds, { padding: [20, 20], maxZoom: 16, animate: false });
}

// Also moves the map there. Returns the routes.
export async function showLines() {
  /** @type {api.Route[]} */
  const routes = [];
  for (let total = 1; routes.length < total;) {
    const page = await call("NetworkService/ListRoutes", {
      includeLines: true,
      offset: routes.length,
    });
    routes.push(...(page.routes ?? []));
    total = page.routes ? (page.total ?? 0) : 0;
  }
  const isBus = (/** @type {api.Route} */ route) =>
    route.mode === "MODE_BUS" || route.mode === "MODE_COACH";
  routes.sort((a, b) => Number(isBus(b)) - Number(isBus(a)));
  const lines = routes.map((route) => (route.polylines ?? []).map((line) => decodeLine(line)));
  // Equally many points of each line, so that a long one weighs no more than a short one.
  fitMostOf(
    lines
      .flat()
      .flatMap((line) =>
        [0, 0.25, 0.5, 0.75, 1].flatMap((at) =>
          line.slice(Math.floor(at * (line.length - 1))).slice(0, 1),
        ),
      ),
  );
  const renderer = L.canvas({ pane: "network" });
  for (const [index, route] of routes.entries()) {
    const style = isBus(route) ? { weight: 1.5, opacity: 0.5 } : { weight: 3.5, opacity: 0.9 };
    L.polyline(lines[index], {
      ...style,
      renderer,
      color: colorOf(route),
      interactive: false,
    }).addTo(map);
  }
  const agencies = [...new Set(routes.flatMap((route) => route.agencyName ?? []))];
  const others = agencies.length > 3 ? ` and ${agencies.length - 3} more` : "";
  if (agencies.length > 0) credit(`Timetables: ${agencies.slice(0, 3).join(", ")}${others}`);
  return routes;
}
