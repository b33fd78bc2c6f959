// The footer, and what the page says when the server is away or wants a token.

import { ApiError, call, token } from "./api.js";
import { length, localTime, now, setClock } from "./clock.js";
import { byId, el, enumWords } from "./dom.js";

const POLL_MILLISECONDS = 10_000;
const RETRY_MILLISECONDS = 2000;

const problem = byId("problem", HTMLElement);
const signIn = byId("sign-in", HTMLFormElement);

/** @type {api.Status} */
let status = {};
let lookAgain = () => {};

export function serviceDates() {
  const dates = [status.schedule?.firstServiceDate, status.schedule?.lastServiceDate];
  return dates.map((date) => date?.replace(/(....)(..)(..)/, "$1-$2-$3")).join(" to ");
}

/** @param {unknown} error */
function isAbort(error) {
  return error instanceof DOMException && error.name === "AbortError";
}

/**
 * For a layer that tries again by itself, and whose failure the status explains.
 * @param {unknown} error
 */
export function ignoreFailure(error) {
  if (!(error instanceof ApiError) && !isAbort(error)) throw error;
}

/**
 * Whether a call that repeats by itself should go on after this error. The status is looked at, in
 * case the whole server is away.
 * @param {unknown} error
 */
export function isPassing(error) {
  const codes = ["offline", "unavailable", "resource_exhausted"];
  if (!(error instanceof ApiError) || !codes.includes(error.code)) return false;
  lookAgain();
  return true;
}

/** @param {string} text */
function showProblem(text) {
  problem.textContent = text;
  problem.hidden = !text;
}

/**
 * Says so if the error keeps the whole page from working, and returns whether it does.
 * @param {ApiError} error
 */
function showOutage({ code, message }) {
  if (code === "offline" || code === "unavailable") {
    showProblem("The server cannot be reached, so nothing here is live. Trying again…");
  } else if (code === "unauthenticated") {
    showProblem(
      token.get() ? "The server does not know this token." : "This server needs an access token.",
    );
  } else if (code === "permission_denied") {
    showProblem(`The server refused: ${message}.`);
  } else {
    return false;
  }
  const asksAnew = signIn.hidden;
  signIn.hidden = code !== "unauthenticated" && !(code === "permission_denied" && token.get());
  if (asksAnew && !signIn.hidden) byId("token", HTMLInputElement).focus();
  return true;
}

/**
 * What to tell of a failed call where its result belongs. Empty if there is no more to say.
 * @param {unknown} error
 */
export function explain(error) {
  ignoreFailure(error);
  if (!(error instanceof ApiError)) return "";
  if (showOutage(error)) {
    lookAgain();
    return "";
  }
  return error.code === "resource_exhausted"
    ? "The server is busy. Try again in a moment."
    : `The server could not answer: ${error.message}.`;
}

/**
 * @param {Pick<api.AnswerInfo, "version" | "engine"> | undefined} info
 * @param {number} [askedAt] From performance.now().
 */
export function showAnswer(info, askedAt) {
  const engine = info?.engine ? ` by ${enumWords(info.engine, "ENGINE_")}` : "";
  const time = askedAt === undefined ? "" : ` in ${Math.ceil(performance.now() - askedAt)} ms`;
  byId("answer", HTMLElement).textContent =
    `Answered${engine}${time} at ${localTime(now()).slice(11)}, from timetable version ${info?.version?.sequence ?? 0}`;
}

function showFeeds() {
  const feeds = (status.feedAges ?? []).map(
    ({ kind = "FEED_KIND_UNSPECIFIED", age = "0s", expired }) => {
      const seconds = parseFloat(age);
      const time = seconds < 120 ? `${seconds} s` : length(seconds);
      const text =
        kind === "FEED_KIND_SCHEDULE"
          ? `schedule loaded ${time} ago`
          : `${enumWords(kind, "FEED_KIND_")} ${time} old`;
      return el("span", expired ? "feed expired" : "feed", text, expired && ", not in use");
    },
  );
  if (feeds.length === 1) feeds.push(el("span", "feed", "no live feed"));
  byId("feeds", HTMLElement).replaceChildren(
    ...feeds,
    el("span", "", `Hubline ${status.serverVersion}`),
  );
}

/** @param {() => Promise<void>} resume */
async function look(resume) {
  const isFirst = !status.state;
  status = await call("AdminService/GetStatus", {});
  setClock(status);
  if (status.state !== "SERVER_STATE_SERVING")
    return showProblem("The server is loading its timetable…");
  showFeeds();
  if (isFirst || !problem.hidden) await resume();
  showProblem("");
  signIn.hidden = true;
}

/**
 * Polls for ever.
 * @param {() => Promise<void>} resume Called once the server answers, and again after each outage.
 */
export async function followStatus(resume) {
  signIn.addEventListener("submit", (event) => {
    event.preventDefault();
    token.set(byId("token", HTMLInputElement).value.trim());
    lookAgain();
  });
  document.addEventListener("visibilitychange", () => lookAgain());
  for (;;) {
    await look(resume).catch((error) => {
      ignoreFailure(error);
      if (!showOutage(error)) showProblem(`The server could not answer: ${error.message}.`);
    });
    await new Promise((wake) => {
      lookAgain = () => setTimeout(wake, 200);
      if (!document.hidden && signIn.hidden)
        setTimeout(wake, problem.hidden ? POLL_MILLISECONDS : RETRY_MILLISECONDS);
    });
  }
}
