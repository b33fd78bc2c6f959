// Calls the server by the Connect protocol, in JSON.

const TOKEN_KEY = "hubline.token";
const ENVELOPE_BYTES = 5;
const END_OF_STREAM = 2;

// The code is Connect's, or "offline" if no reply came.
export class ApiError extends Error {
  /** @param {{code?: string, message?: string}} error */
  constructor({ code = "offline", message = "" }) {
    super(message);
    this.code = code;
  }
}

// It lasts as long as the tab, and never goes into the address.
export const token = {
  get: () => sessionStorage.getItem(TOKEN_KEY),
  set: (/** @type {string} */ value) => sessionStorage.setItem(TOKEN_KEY, value),
};

/**
 * A cut connection rejects as a TypeError, and an error page of a proxy as a SyntaxError.
 * @template T
 * @param {Promise<T>} transfer
 */
function orOffline(transfer) {
  return transfer.catch((error) => {
    throw error instanceof TypeError || error instanceof SyntaxError ? new ApiError({}) : error;
  });
}

/**
 * @param {string} method
 * @param {string} contentType
 * @param {BodyInit} body
 * @param {AbortSignal} [signal]
 */
async function post(method, contentType, body, signal) {
  const headers = new Headers({ "content-type": contentType });
  if (token.get()) headers.set("authorization", `Bearer ${token.get()}`);
  const reply = await orOffline(
    fetch(`hubline.v1.${method}`, { method: "POST", headers, body, signal }),
  );
  if (!reply.ok) throw new ApiError(await orOffline(reply.json()));
  return reply;
}

/**
 * @template {keyof api.Methods} Method
 * @param {Method} method
 * @param {api.Methods[Method][0]} request
 * @param {AbortSignal} [signal]
 * @returns {Promise<api.Methods[Method][1]>}
 */
export async function call(method, request, signal) {
  const reply = await post(method, "application/json", JSON.stringify(request), signal);
  const message = await orOffline(reply.json());
  signal?.throwIfAborted();
  return message;
}

/**
 * Each message goes after a byte of flags and four of its length.
 * @param {object} message
 */
function envelope(message) {
  const text = new Blob([JSON.stringify(message)]);
  const head = new DataView(new ArrayBuffer(ENVELOPE_BYTES));
  head.setUint32(1, text.size);
  return new Blob([head, text]);
}

/**
 * @template {keyof api.Methods} Method
 * @param {Method} method
 * @param {api.Methods[Method][0]} request
 * @param {AbortSignal} signal
 * @returns {AsyncGenerator<api.Methods[Method][1]>}
 */
export async function* stream(method, request, signal) {
  const reply = await post(method, "application/connect+json", envelope(request), signal);
  const reader = reply.body?.getReader();
  for (let bytes = new Uint8Array(); reader;) {
    const end =
      bytes.length < ENVELOPE_BYTES
        ? Infinity
        : ENVELOPE_BYTES + new DataView(bytes.buffer).getUint32(1);
    if (bytes.length < end) {
      const { value } = await orOffline(reader.read());
      if (!value) break;
      bytes = new Uint8Array([...bytes, ...value]);
      continue;
    }
    const message = JSON.parse(new TextDecoder().decode(bytes.subarray(ENVELOPE_BYTES, end)));
    if (bytes[0] === END_OF_STREAM) {
      if (message.error) throw new ApiError(message.error);
      return;
    }
    signal.throwIfAborted();
    yield message;
    bytes = bytes.slice(end);
  }
  throw new ApiError({});
}

/**
 * Waits, and then goes on waiting while the tab is hidden. Rejects once `signal` is aborted.
 * @param {number} milliseconds
 * @param {AbortSignal} [signal]
 */
export async function pause(milliseconds, signal) {
  await new Promise((wake) => setTimeout(wake, milliseconds));
  if (document.hidden) {
    await new Promise((wake) =>
      document.addEventListener("visibilitychange", wake, { once: true }),
    );
  }
  signal?.throwIfAborted();
}
