// Times as passengers see them: on the server's clock and in the network's zone, wherever the
// browser is.

let networkZone = "UTC";
let serverLead = 0; // In milliseconds.

/** @param {api.Status} status */
export function setClock(status) {
  networkZone = status.schedule?.timeZone ?? networkZone;
  serverLead = Date.parse(status.now ?? "") - Date.now();
}

export function now() {
  return Date.now() + serverLead;
}

/**
 * Such as "2030-06-03T08:00", which is the form of a datetime-local input.
 * @param {number} time
 * @param {string} [timeZone]
 */
export function localTime(time, timeZone = networkZone) {
  return new Date(time).toLocaleString("sv", { timeZone }).replace(" ", "T").slice(0, 16);
}

/**
 * The reverse. The second round corrects a guess that lay beyond a clock change.
 * @param {string} local
 */
export function timestampOf(local) {
  const wanted = Date.parse(`${local}Z`);
  let time = wanted;
  for (let round = 0; round < 2; ++round) time += wanted - Date.parse(`${localTime(time)}Z`);
  return new Date(time).toISOString();
}

/**
 * @param {string | undefined} timestamp
 * @param {api.Stop} [stop]
 */
export function timeOfDay(timestamp, stop) {
  return localTime(Date.parse(timestamp ?? ""), stop?.timeZone).slice(11);
}

/**
 * Such as "Tue 4 Jun". Empty for today.
 * @param {string | undefined} timestamp
 */
export function otherDay(timestamp) {
  const time = Date.parse(timestamp ?? "");
  if (localTime(time).slice(0, 10) === localTime(now()).slice(0, 10)) return "";
  return new Date(time).toLocaleDateString("en-GB", {
    timeZone: networkZone,
    weekday: "short",
    day: "numeric",
    month: "short",
  });
}

/**
 * @param {string | undefined} first
 * @param {string | undefined} last
 */
export function secondsBetween(first, last) {
  return (Date.parse(last ?? "") - Date.parse(first ?? "")) / 1000;
}

/** @param {number} seconds */
export function length(seconds) {
  const minutes = Math.max(Math.round(seconds / 60), 1);
  if (minutes < 60) return `${minutes} min`;
  const hours = Math.floor(minutes / 60);
  if (hours >= 48) return `${Math.floor(hours / 24)} days`;
  return minutes % 60 === 0 ? `${hours} h` : `${hours} h ${minutes % 60} min`;
}
