// The map page in headless Chromium, against a real server. The browser is in another time zone.

const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const http = require("node:http");
const os = require("node:os");
const path = require("node:path");
const { after, test } = require("node:test");
const { create, toBinary } = require("@bufbuild/protobuf");
const { chromium } = require("playwright-core");
const { schema, startServer } = require("./fixture.cjs");

const ACROSS_TOWN = "#from_id=central&to_id=airport";
const MARKUP = "<script>alert(1)</script><img src=x onerror=alert(2)>";

const browser = chromium.launch({
  executablePath:
    process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim(),
  args: ["--disable-background-networking", "--disable-component-update", "--disable-quic"],
});
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "hubline-page-"));
after(async () => {
  await (await browser).close();
  fs.rmSync(scratch, { recursive: true });
});

// The test fails on any error of a script, any dialog, and any request to another host.
async function open(t, url, { hosts = [], ...options } = {}) {
  const page = await (
    await browser
  ).newPage({ viewport: { width: 1300, height: 800 }, timezoneId: "Asia/Tokyo", ...options });
  page.setDefaultTimeout(30_000);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("dialog", (dialog) => faults.push(dialog.message()));
  page.on("request", (request) => {
    const { origin, protocol } = new URL(request.url());
    if (protocol === "http:" && ![new URL(url).origin, ...hosts].includes(origin))
      faults.push(origin);
  });
  t.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url);
  page.sees = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
  return page;
}

// In the open, since a click on a stop has a meaning of its own.
async function clickBeside(page, stop) {
  const { x, y } = await stop.boundingBox();
  await page.mouse.click(x - 6, y - 6);
}

function countPaintedDots(page, pane) {
  return page.evaluate((name) => {
    const canvas = document.querySelector(`.leaflet-${name}-pane canvas`);
    const image = canvas?.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return image ? image.data.filter((value, at) => at % 4 === 3 && value > 0).length : 0;
  }, pane);
}

test("a journey across the demo city takes two clicks", async (t) => {
  const page = await open(t, (await startServer(t)).url);
  await page.sees(".station");
  const stations = page.locator(".station");
  const heights = await stations.evaluateAll((all) =>
    all.map((each) => each.getBoundingClientRect().y),
  );
  await clickBeside(page, stations.nth(heights.indexOf(Math.min(...heights))));
  await page.sees(".message", "Where to?");
  await clickBeside(page, stations.nth(heights.indexOf(Math.max(...heights))));
  await page.sees(".option .price", "EUR");
  assert.ok((await page.locator(".option").count()) >= 3);
  await page.locator(".ride-line").first().waitFor({ state: "attached" });
  assert.ok((await page.locator(".walk-line").count()) >= 2);
  await page.waitForFunction(() => document.getElementById("from").value.startsWith("Near "));
});

test("places are found, and the time, the modes and a wheelchair are set, by keyboard", async (t) => {
  const page = await open(t, (await startServer(t)).url);
  await page.sees(".message", "Plan a journey");
  for (let i = 0; i < 4; ++i) await page.keyboard.press("Tab");
  await page.keyboard.type("centrl station");
  await page.keyboard.press("Enter");
  await page.sees(".message", "Where to?");
  await page.keyboard.press("Tab");
  await page.keyboard.type("airport");
  await page.keyboard.press("Enter");
  await page.sees(".option", "08:06 – 08:28");

  await page.locator("#when").press("End");
  await page.locator("#at").fill("2030-06-04T10:00");
  await page.sees(".option", /09:\d\d – (09:\d\d|10:00)Tue,? 4 Jun/);
  await page.getByLabel("rail").press("Space");
  await page.sees(".option:first-child .badge", "AB");
  const asked = page.waitForRequest((request) =>
    request.postData()?.includes("NEED_NOT_RULED_OUT"),
  );
  await page.getByLabel("Wheelchair").press("Space");
  await asked;
  await page.locator('#results[aria-busy="false"] .summary').first().press("Enter");
  await page.sees(".call", "Airport");

  await page.locator("#map").press("Enter");
  await page.sees(".menu", "From here");
  await page.keyboard.press("Enter");
  await page.waitForURL(/#from=5\d\.\d+,\d+\.\d+&to=/);
});

test("the chosen option is drawn in its colours and stays live", async (t) => {
  const server = await startServer(t);
  const page = await open(t, `${server.url}/${ACROSS_TOWN}`);
  const colors = (selector, property) =>
    page
      .locator(selector)
      .evaluateAll((all, name) => all.map((each) => getComputedStyle(each)[name]), property);
  await page.locator(".option > .summary", { hasText: "fewer rides" }).click();
  assert.deepEqual(
    await colors(".ride-line", "stroke"),
    await colors('[aria-current="true"] .badge', "backgroundColor"),
  );
  assert.equal(await page.locator(".ride-line").count(), 1);

  await page.locator(".option > .summary").first().click();
  const run = { tripId: "M1-out-0758", serviceDate: "20300603" };
  const report = (fields) =>
    server.client("DelayService").reportDelays({ reports: [{ run, ...fields }] });
  await report({
    call: { case: "stopId", value: "central-1" },
    change: { case: "delay", value: { seconds: 120n } },
  });
  await page.sees('[aria-current="true"] .delay', "2 min late");
  await page.sees(".live", "Live");
  await report({ change: { case: "cancellation", value: {} } });
  await page.sees(".news", "A ride is cancelled. Take this instead");
  await page.locator(".alternative").click();
  await page.locator(".option.broken").waitFor({ state: "detached" });
});

test("a stop opens its live board", async (t) => {
  const server = await startServer(t);
  const page = await open(t, server.url);
  await page.locator(".station").first().click();
  await page.sees(".departure", "min");
  const stopId = new URLSearchParams(new URL(page.url()).hash.slice(1)).get("stop_id");
  const { departures } = await server.client("NetworkService").listDepartures({ stopId });
  await server.client("DelayService").reportDelays({
    reports: [{ run: departures[10].run, change: { case: "cancellation", value: {} } }],
  });
  await page.sees(".departure.absent", "cancelled");
  await page.getByText("To here").click();
  await page.sees(".message", "Where from?");
});

test("vehicles move, and the footer has the answer and each feed's age", async (t) => {
  const { url } = await startServer(t, "--demo_delays", "--realtime_interval=1s");
  const page = await open(t, url);
  await page.sees(".vehicle .dot");
  const before = await page
    .locator(".vehicle")
    .evaluateAll((all) => all.map((each) => (each.dataset.start = each.style.transform)));
  assert.ok(before.length > 20);
  await page.waitForFunction(() =>
    [...document.querySelectorAll("[data-start]")].some(
      (each) => each.dataset.start !== each.style.transform,
    ),
  );
  await page.goto(`${url}/${ACROSS_TOWN}`);
  await page.sees(
    "footer",
    /Answered by (labels|scan) in \d+ ms at 08:\d\d, from timetable version [1-9]/,
  );
  await page.sees(
    "footer",
    /schedule loaded .* ago.*trip updates \d+ s old.*alerts \d+ s old.*vehicles \d+ s old.*Hubline \d/,
  );
});

test("a point shows what it reaches", async (t) => {
  const page = await open(t, `${(await startServer(t)).url}/#view=reach`);
  await clickBeside(page, page.locator(".station").first());
  await page.sees(".legend");
  const rows = await page.locator(".legend li").allTextContents();
  const [minutes, sizes] = [1, 2].map((part) =>
    rows.map((row) => Number(/(\d+) min([\d.]+)/.exec(row)[part])),
  );
  assert.deepEqual(minutes, [15, 30, 45, 60]);
  assert.ok(
    sizes.every((size, index) => size > (sizes[index - 1] ?? 0)),
    rows,
  );
  assert.equal(await page.locator(".area").count(), 4);
});

test("the map has its own streets and lines, or else tiles, and credits them", async (t) => {
  const own = await open(t, (await startServer(t)).url);
  await own.sees(".leaflet-control-attribution", "Timetables: Demo City Transit");
  for (const pane of ["streets", "network"]) {
    for (let tries = 0; (await countPaintedDots(own, pane)) < 1000; ++tries)
      assert.ok(tries < 500, pane);
  }

  const tiles = http.createServer((request, reply) =>
    reply
      .setHeader("content-type", "image/svg+xml")
      .end('<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>'),
  );
  await once(tiles.listen(0, "127.0.0.1"), "listening");
  const host = `http://127.0.0.1:${tiles.address().port}`;
  const server = await startServer(
    t,
    `--map_tiles=${host}/{z}/{x}/{y}.svg`,
    `--map_credit=${MARKUP}`,
  );
  const tiled = await open(t, server.url, { hosts: [host] });
  t.after(() => tiles.close());
  await tiled.sees(".leaflet-tile-loaded");
  await tiled.sees(".leaflet-control-attribution", MARKUP);
});

test("the address can be shared, and Back works", async (t) => {
  const { url } = await startServer(t);
  const page = await open(t, `${url}/${ACROSS_TOWN}&at=2030-06-03T12:00`);
  await page.sees(".option", /^12:/);
  const first = await page.locator(".option").first().textContent();
  await page.locator("#swap").click();
  await page.sees(".option", "from Airport");
  await page.getByText("Later").click();
  await page.locator('#results[aria-busy="false"] .option > .summary').nth(1).click();
  const chosen = await page.locator('[aria-current="true"] strong').first().textContent();

  const shared = await open(t, page.url());
  await shared.sees('[aria-current="true"]', chosen);
  await page.goBack();
  await page.goBack();
  await page.sees(".option", first.slice(0, 13));
  assert.equal(await page.locator("#from").inputValue(), "central");
});

test("the form never disagrees with the results", async (t) => {
  const page = await open(t, `${(await startServer(t)).url}/${ACROSS_TOWN}&modes=bus`);
  await page.sees(".option");
  await page.locator("#to").fill("Univ");
  await page.keyboard.press("Escape");
  assert.equal(await page.locator("#to").inputValue(), "airport");
  await page.getByLabel("bus").click();
  assert.equal(await page.locator("#modes :checked").count(), 1);

  await page.mouse.click(1200, 700);
  await page.sees(".menu");
  await page.keyboard.press("Escape");
  await page.locator(".menu").waitFor({ state: "detached" });
  await page.route("**/ListJourneys", () => {});
  await page.locator("#swap").click();
  await page.sees("#results[inert] .option");
});

test("a watch and a board outlast a failure", async (t) => {
  const { url } = await startServer(t);
  const page = await open(t, url);
  const failOnce = (method) =>
    page.route(`**/${method}`, (route) => route.fulfill({ status: 502, body: "Bad gateway" }), {
      times: 1,
    });
  const comesAndGoes = async (text) => {
    await page.getByText(text).waitFor();
    await page.getByText(text).waitFor({ state: "hidden" });
  };
  await failOnce("WatchJourney");
  await page.goto(`${url}/${ACROSS_TOWN}`);
  await comesAndGoes("This journey is not live");
  await page.goto(`${url}/#view=board&stop_id=central`);
  await page.sees(".departure");
  await failOnce("ListDepartures");
  await comesAndGoes("This board is not live");
});

test("it fits a phone", async (t) => {
  const phone = { viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true };
  const page = await open(
    t,
    `${(await startServer(t)).url}/${ACROSS_TOWN}&at=2030-06-03T12:00`,
    phone,
  );
  await page.locator(".option > .summary").first().tap();
  await page.sees(".call");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  const map = await page.locator("#map").boundingBox();
  assert.ok(map.width === 360 && map.height > 250);
});

test("it says why there is no journey", async (t) => {
  const { url } = await startServer(t);
  const page = await open(t, `${url}/#from=52.3,10&to_id=airport`);
  await page.sees(".message", /within a walk of the start\. The nearest is .* km away/);
  await page.goto(`${url}/${ACROSS_TOWN}&modes=ferry`);
  await page.sees(".message", "Nothing fits these choices");
  await page.goto(`${url}/#from_id=atlantis&to_id=airport`);
  await page.sees(".message", "atlantis");
});

test("it asks for a token, and says when the server is gone until it is back", async (t) => {
  const token = "query-0123456789abcdef";
  const flag = `--token_file=${path.join(scratch, "tokens")}`;
  fs.writeFileSync(path.join(scratch, "tokens"), `query ${token}\n`);
  const server = await startServer(t, flag);
  const page = await open(t, `${server.url}/${ACROSS_TOWN}`);
  await page.sees("#problem", "needs an access token");
  for (const [typed, selector, text] of [
    ["wrong", "#problem", "does not know this token"],
    [token, ".option", "08:28"],
  ]) {
    await page.locator("#token").fill(typed);
    await page.keyboard.press("Enter");
    await page.sees(selector, text);
  }
  assert.ok(!page.url().includes(token));

  await server.stop();
  await page.sees("#problem", "cannot be reached");
  await startServer(
    t,
    flag,
    `--http_listen=${new URL(server.url).host}`,
    "--now=2030-06-03T15:00:00+02:00",
  );
  await page.sees(".option", /^15:/);
  assert.ok(await page.locator("#problem").isHidden());
});

function writeFeedOfMarkup() {
  const folder = fs.mkdtempSync(path.join(scratch, "feed-"));
  const tables = {
    agency: `agency_name,agency_url,agency_timezone\n${MARKUP},https://example.org,Europe/Berlin`,
    stops: `stop_id,stop_name,stop_lat,stop_lon,platform_code\na,<script>,52,10,\nb,${MARKUP},52.05,10.05,${MARKUP}`,
    routes: `route_id,route_short_name,route_long_name,route_type\nr,${MARKUP},${MARKUP},3`,
    calendar_dates: "service_id,date,exception_type\ns,20300603,1",
    trips: `route_id,service_id,trip_id,trip_headsign\nr,s,t,${MARKUP}`,
    stop_times:
      "trip_id,arrival_time,departure_time,stop_id,stop_sequence\nt,9:00:00,9:00:00,a,1\nt,9:20:00,9:20:00,b,2",
    fare_attributes: `fare_id,price,currency_type,payment_method,transfers\n${MARKUP},2,EUR,0,`,
  };
  for (const [name, text] of Object.entries(tables))
    fs.writeFileSync(path.join(folder, `${name}.txt`), text);
  return folder;
}

function noticesOfMarkup() {
  const bytes = (text) => new TextEncoder().encode(text);
  const texts = (text) => ({ translation: [{ text: bytes(text) }] });
  const type = schema.getMessage("gtfs_realtime.v1.FeedMessage");
  const alert = {
    informedEntity: [{ routeId: bytes("r") }],
    headerText: texts(MARKUP),
    descriptionText: texts(`Also ${MARKUP}`),
    url: texts("javascript:alert(3)"),
  };
  const vehicle = { trip: { tripId: bytes("t") }, position: { latitude: 52.02, longitude: 10.02 } };
  const entity = [
    { id: bytes("1"), alert },
    { id: bytes("2"), vehicle },
  ];
  return toBinary(type, create(type, { header: { gtfsRealtimeVersion: bytes("2.0") }, entity }));
}

// The content policy is off, so that it hides no markup that gets through.
test("names from a feed stay text, and alerts show", async (t) => {
  const server = await startServer(t, `--gtfs=${writeFeedOfMarkup()}`);
  await server
    .client("DelayService")
    .pushRealtime({ source: "city", feedMessage: noticesOfMarkup() });
  const page = await open(t, `${server.url}/#to_id=b`, { bypassCSP: true });
  const assertNoMarkup = async () =>
    assert.equal(await page.locator('body script, img[src="x"], a[href^="javascript"]').count(), 0);
  await page.sees(".vehicle .badge", MARKUP);
  await page.sees(".leaflet-control-attribution", MARKUP);
  await page.locator(".stop").last().hover();
  await page.sees(".leaflet-tooltip", "<script>");
  await page.locator("#from").fill("script");
  await page.sees(".suggestions li", MARKUP);
  await assertNoMarkup();

  await page.keyboard.press("Enter");
  await page.locator(".option > .summary", { hasText: "from <script>" }).click();
  await page.sees(".warned", "1 alert");
  for (const part of [".alert summary", ".call", ".way", ".details .facts:last-child"])
    await page.sees(part, MARKUP);
  await assertNoMarkup();
  await page.goto(`${server.url}/#view=board&stop_id=a`);
  await page.sees(".departure strong", MARKUP);
  await page.sees(".notices .alert", MARKUP);
  await assertNoMarkup();
  await page.goto(`${server.url}/#from_id=a&to_id=b&at=2031-01-01T08:00`);
  await page.sees(".message", "only covers 2030-06-03 to 2030-06-03");
});

test("a page of another origin reads nothing, unless it is named", async (t) => {
  const elsewhere = await startServer(t);
  const page = await (await browser).newPage({ bypassCSP: true });
  t.after(() => page.close());
  await page.goto(elsewhere.url);
  const ask = ({ url }) =>
    page.evaluate(
      (base) =>
        fetch(`${base}/hubline.v1.AdminService/GetStatus`, {
          method: "POST",
          headers: { "content-type": "application/json" },
          body: "{}",
        }).then(
          (reply) => reply.status,
          () => "blocked",
        ),
      url,
    );
  assert.equal(await ask(await startServer(t)), "blocked");
  assert.equal(await ask(await startServer(t, `--http_origin=${elsewhere.url}`)), 200);
});
