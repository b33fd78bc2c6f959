// A real server, and clients for it that the makers of Connect wrote.

const { execFileSync, spawn } = require("node:child_process");
const { once } = require("node:events");
const path = require("node:path");
const { createFileRegistry, fromBinary } = require("@bufbuild/protobuf");
const { FileDescriptorSetSchema } = require("@bufbuild/protobuf/wkt");
const { createClient } = require("@connectrpc/connect");
const { createConnectTransport } = require("@connectrpc/connect-web");

const PROTO = path.resolve(__dirname, "../../proto");
const schema = createFileRegistry(
  fromBinary(
    FileDescriptorSetSchema,
    execFileSync("buf", [
      "build",
      PROTO,
      "--as-file-descriptor-set",
      "--exclude-source-info",
      "-o",
      "-",
    ]),
  ),
);

// By default the demo city at 08:00 on Monday 2030-06-03. It is ended with the test.
async function startServer(test, ...flags) {
  const child = spawn(path.join(process.env.HUBLINE_PROGRAMS, "hubline-server"), [
    "--listen=127.0.0.1:0",
    "--metrics_listen=",
    "--http_listen=127.0.0.1:0",
    "--label_horizon=1h",
    "--now=2030-06-03T08:00:00+02:00",
    ...flags,
  ]);
  const ended = once(child, "exit");
  const stop = () => {
    child.kill("SIGKILL");
    return ended;
  };
  test.after(stop);
  let log = "";
  const url = await new Promise((resolve, reject) => {
    ended.then(() => reject(new Error(log)));
    child.stderr.on("data", (text) => {
      log += text;
      const found = /the map page is at (\S+)\/\n/.exec(log);
      if (found) resolve(found[1]);
    });
  });
  const client = (service, options) =>
    createClient(
      schema.getService(`hubline.v1.${service}`),
      createConnectTransport({ baseUrl: url, ...options }),
    );
  return { url, stop, client };
}

module.exports = { PROTO, schema, startServer };
