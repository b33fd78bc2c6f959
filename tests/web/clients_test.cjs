// The HTTP port, through buf curl and connect-web.

const assert = require("node:assert/strict");
const { execFile } = require("node:child_process");
const { test } = require("node:test");
const { promisify } = require("node:util");
const { Code } = require("@connectrpc/connect");
const { PROTO, schema, startServer } = require("./fixture.cjs");

const stop = (id) => ({ place: { case: "stopId", value: id } });
const ACROSS_TOWN = { origin: stop("central"), destination: stop("airport") };

const FORMATS = {
  JSON: {},
  binary: { useBinaryFormat: true },
  "JSON by GET": { useHttpGet: true },
  "binary by GET": { useHttpGet: true, useBinaryFormat: true },
};

for (const [name, format] of Object.entries(FORMATS)) {
  test(`connect-web asks, watches and updates in ${name}`, async (t) => {
    const server = await startServer(t);
    const journeys = server.client("JourneyService", format);
    const { journey } = await journeys.getEarliestArrival(ACROSS_TOWN);
    assert.equal(
      new Date(Number(journey.arrivalTime.seconds) * 1000).toISOString(),
      "2030-06-03T06:28:00.000Z",
    );
    await assert.rejects(journeys.getEarliestArrival({ ...ACROSS_TOWN, origin: stop("Ä +&") }), {
      code: Code.NotFound,
      rawMessage: /"Ä \+&"/,
    });

    const run = journey.legs[0].mode.value.run;
    const states = [];
    for await (const news of journeys.watchJourney({ journeyId: journey.id })) {
      if (states.push(news.state) === 2) break;
      await server
        .client("DelayService", format)
        .reportDelays({ reports: [{ run, change: { case: "cancellation", value: {} } }] });
    }
    assert.deepEqual(states, [1, 2]); // It holds, and then it is broken.
  });
}

test("every RPC that takes one request reaches its handler", async (t) => {
  const server = await startServer(t);
  let count = 0;
  for (const name of ["JourneyService", "NetworkService", "DelayService", "AdminService"]) {
    for (const { localName, methodKind } of schema.getService(`hubline.v1.${name}`).methods) {
      if (methodKind === "bidi_streaming") continue;
      const reply = server.client(name)[localName]({});
      const first = methodKind === "unary" ? reply : reply[Symbol.asyncIterator]().next();
      await first.catch((error) => {
        assert.equal(error.code, Code.InvalidArgument, `${localName}: ${error.message}`);
        assert.doesNotMatch(error.rawMessage, /JSON|envelope|content-type/);
      });
      ++count;
    }
  }
  assert.ok(count > 20);
});

test("buf curl makes single calls and reads streams", async (t) => {
  const { url } = await startServer(t);
  const curl = (method, request) =>
    promisify(execFile)("buf", [
      "curl",
      "--schema",
      PROTO,
      "--data",
      JSON.stringify(request),
      `${url}/hubline.v1.${method}`,
    ]);
  const [origin, destination] = [{ stopId: "central" }, { stopId: "airport" }];
  const departureTime = "2030-06-03T08:00:00+02:00";
  const single = await curl("JourneyService/GetEarliestArrival", { origin, destination });
  assert.equal(JSON.parse(single.stdout).journey.rides, 2);
  const matrix = await curl("JourneyService/GetTravelTimeMatrix", {
    origins: [origin],
    destinations: [destination],
    departureTime,
  });
  assert.deepEqual(JSON.parse(matrix.stdout).rows[0].travelSeconds, [28 * 60]);
  await assert.rejects(curl("JourneyService/WatchJourney", {}), { stderr: /invalid_argument/ });
});
