// The options between two places. The chosen one is drawn, and stays live.

import { call, pause, stream } from "./api.js";
import { button, el, present } from "./dom.js";
import { detailsOf, layersOf, pointsOf, summaryOf } from "./itinerary.js";
import { bringIntoView, overlay } from "./map.js";
import { optionsOf, placeOf, timeOf } from "./question.js";
import { explain, isPassing, serviceDates, showAnswer } from "./status.js";
import { limitVehiclesToRoutes } from "./vehicles.js";
import { nearestStopOf, showMessage, showResults } from "./view.js";

/** @typedef {import("./view.js").Scene} Scene */

const RETRY_MILLISECONDS = 3000;

/** @type {api.QueryOptions} */
const DETAILS = {
  includeRideLines: true,
  includeWalkLines: true,
  includeIntermediateCalls: true,
  includeFare: true,
  includeAlerts: true,
  includeVehicles: true,
  language: navigator.languages.slice(0, 5).join(),
};

/** @type {Record<string, string | undefined>} */
const DISRUPTIONS = {
  DISRUPTION_KIND_CANCELLED: "A ride is cancelled.",
  DISRUPTION_KIND_SKIPPED_STOP: "A ride no longer calls at your stop.",
  DISRUPTION_KIND_MISSED: "A ride can no longer be caught.",
  DISRUPTION_KIND_MOVED_PLATFORM: "A ride has moved to a platform that is too far away.",
  DISRUPTION_KIND_RESTRICTED: "A ride no longer suits your needs.",
};

/**
 * @param {api.AnswerInfo} info
 * @param {Scene["question"]} question
 */
function whyNone(info, { wheelchair, modes }) {
  switch (info.noJourneyReason) {
    case "NO_JOURNEY_REASON_DATE_NOT_COVERED":
      return `The timetable only covers ${serviceDates()}.`;
    case "NO_JOURNEY_REASON_ORIGIN_NOT_SERVED":
      return `No stop with any service lies within a walk of the start.${nearestStopOf(info)}`;
    case "NO_JOURNEY_REASON_DESTINATION_NOT_SERVED":
      return `No stop with any service lies within a walk of the destination.${nearestStopOf(info)}`;
    default:
      return wheelchair || modes.length > 0
        ? "Nothing fits these choices within a day. Try allowing more."
        : "Nothing connects these places within a day of that time.";
  }
}

/**
 * Hands over the news of a journey until it is over, and news with no state while it is cut off. A
 * browser has few connections to one server, so a hidden tab holds none.
 * @param {string} journeyId
 * @param {(news: api.News) => void} take
 * @param {AbortSignal} signal
 */
async function watch(journeyId, take, signal) {
  for (await pause(0, signal); ; await pause(RETRY_MILLISECONDS, signal)) {
    const visible = new AbortController();
    document.addEventListener("visibilitychange", () => visible.abort(), { once: true, signal });
    try {
      for await (const news of stream(
        "JourneyService/WatchJourney",
        { journeyId, options: DETAILS },
        AbortSignal.any([signal, visible.signal]),
      )) {
        take(news);
      }
      return;
    } catch (error) {
      if (!visible.signal.aborted && !isPassing(error)) throw error;
      if (!signal.aborted) take({});
    }
  }
}

// One entry of the list.
class Option {
  #journey;
  #drawing;
  #head;
  #news = el("div", "news");
  #details = el("div", "details");
  #watching = new AbortController();

  /**
   * @param {api.Journey} journey
   * @param {L.LayerGroup} drawing
   * @param {() => void} choose
   */
  constructor(journey, drawing, choose) {
    this.#journey = journey;
    this.#drawing = drawing;
    this.#head = button("summary", "", () => {
      const wasFolded = this.#details.hidden;
      if (this.#head.ariaCurrent !== "true") choose();
      this.#fold(!wasFolded);
    });
    this.#head.append(...summaryOf(journey));
    this.#news.role = "status";
    this.element = el("li", "option", this.#head, this.#news, this.#details);
    this.close();
  }

  close() {
    this.#watching.abort();
    this.#head.ariaCurrent = "false";
    this.#fold(true);
    this.#news.replaceChildren();
    this.#details.replaceChildren();
  }

  open() {
    this.close();
    this.#head.ariaCurrent = "true";
    this.#show(this.#journey);
    bringIntoView(pointsOf(this.#journey));
    if (!this.#journey.id || !this.#journey.rides) return;
    this.#watching = new AbortController();
    const { signal } = this.#watching;
    watch(this.#journey.id, (news) => this.#take(news), signal).catch((error) => {
      const reason = explain(error);
      if (!signal.aborted)
        this.#news.replaceChildren(el("p", "note", `This journey is not live. ${reason}`));
    });
  }

  /** @param {boolean} isFolded */
  #fold(isFolded) {
    this.#details.hidden = isFolded;
    this.#head.ariaExpanded = String(!isFolded);
  }

  /** @param {api.Journey} journey */
  #show(journey) {
    this.#head.replaceChildren(...summaryOf(journey));
    const details = el("div", "", ...detailsOf(journey));
    // Redrawing would close an alert that is being read.
    if (details.textContent !== this.#details.textContent) this.#details.replaceChildren(details);
    this.#drawing.clearLayers();
    for (const layer of layersOf(journey)) this.#drawing.addLayer(layer);
    limitVehiclesToRoutes((journey.legs ?? []).flatMap((leg) => leg.ride?.route?.id ?? []));
  }

  /** @param {api.News} news */
  #take({ state, journey, alternative, disruption }) {
    const { tags, alsoAt, fare } = this.#journey;
    if (journey)
      this.#show({ ...journey, tags, alsoAt, fare: journey.fare?.total ? journey.fare : fare });
    const isPredicted = journey?.legs?.some((leg) => leg.ride?.boarding?.departure?.predicted);
    const isBroken = state === "WATCH_STATE_BROKEN";
    if (state) this.element.classList.toggle("broken", isBroken);
    const why = DISRUPTIONS[disruption?.kind ?? ""] ?? "It can no longer be made.";
    const offer =
      alternative &&
      button("summary alternative", el("div", "", ...summaryOf(alternative)), () => {
        this.#journey = alternative;
        this.open();
        this.#head.focus();
      });
    const news = el(
      "div",
      "",
      ...present([
        !state && el("p", "note", "This journey is not live. Trying again…"),
        state === "WATCH_STATE_OVER" && el("p", "note", "This journey is over."),
        isBroken &&
          el("p", "note bad", why, alternative ? " Take this instead:" : " There is no other way."),
        !isBroken && alternative && el("p", "note", "It is running late. This arrives sooner:"),
        state === "WATCH_STATE_HOLDS" && !alternative && isPredicted && el("p", "live", "Live"),
        offer,
      ]),
    );
    if (news.textContent !== this.#news.textContent) this.#news.replaceChildren(news);
  }
}

/**
 * @param {api.Journey[]} journeys
 * @param {Scene} scene
 */
function listOf(journeys, { question, signal, note }) {
  const drawing = L.layerGroup().addTo(overlay);
  const closeAll = () => options.forEach((option) => option.close());
  const options = journeys.map(
    (journey, index) =>
      new Option(journey, drawing, () => {
        closeAll();
        options[index].open();
        note({ option: index });
      }),
  );
  signal.addEventListener("abort", closeAll);
  (options[question.option] ?? options[0]).open();
  return el("ol", "options", ...options.map((option) => option.element));
}

/** @param {Scene} scene */
export async function showJourneys(scene) {
  const { question, signal, go } = scene;
  const { from, to } = question;
  if (!from || !to) {
    if (from)
      return showMessage("Where to?", "Click the map again, or search for your destination.");
    if (to) return showMessage("Where from?", "Click the map, or search for your start.");
    return showMessage(
      "Plan a journey",
      "Click the map where you start and then where you are going, or search above. Click a stop for its departures.",
    );
  }
  const askedAt = performance.now();
  const {
    journeys,
    info = {},
    earlierPageToken,
    laterPageToken,
  } = await call(
    "JourneyService/ListJourneys",
    {
      origin: placeOf(from),
      destination: placeOf(to),
      ...(question.arriveBy
        ? { arrivalTime: timeOf(question) }
        : { departureTime: timeOf(question) }),
      pageToken: question.page,
      options: { ...optionsOf(question), ...DETAILS },
    },
    signal,
  );
  showAnswer(info, askedAt);
  if (!journeys) return showMessage("No journey", whyNone(info, question));
  const pages = el(
    "div",
    "pages",
    button("plain", "Earlier", () => go({ page: earlierPageToken })),
    button("plain", "Later", () => go({ page: laterPageToken })),
  );
  showResults(`Options: ${journeys.length}`, listOf(journeys, scene), pages);
}
