// Requests to the server, and who makes them.

import { announce, shared, tell } from "./common.js";

// Cookies, since other storage is lost when the server comes back on another port.
const recall = (key) => decodeURIComponent(document.cookie.match(`(?:^|; )skmemc-${key}=([^;]*)`)?.[1] ?? "");
function remember(key, value) {
  document.cookie = `skmemc-${key}=${encodeURIComponent(value)}; path=/; max-age=34560000; samesite=lax`;
}

export const randomId = (length) =>
  [...crypto.getRandomValues(new Uint8Array(length))].map((byte) => (byte % 36).toString(36)).join("");
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

const browser = recall("browser") || randomId(6);
remember("browser", browser);
export const name = () => recall("name");
export const setName = (text) => remember("name", text);

/** The server has read the request and will never accept it. After any other error, try again. */
export class Refusal extends Error {}

/** Send one request, and return the response. `seconds` is how long to wait for it, if not for ever. */
export async function send(path, body, seconds) {
  let response, content;
  try {
    response = await fetch(`api/${path}`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ journal: shared.run?.journal, browser, person: name(), ...body }),
      signal: seconds && AbortSignal.timeout(1000 * seconds),
    });
    content = await response.blob();
  } catch {
    throw new Error("The server does not answer.");
  }
  if (response.ok) return { content, headers: response.headers };
  const isOurs = response.headers.get("Content-Type")?.startsWith("text/plain");
  if (!isOurs) throw new Error(`The server does not answer: status ${response.status}.`);
  throw new (response.status === 400 ? Refusal : Error)(await content.text());
}

export const read = async ({ content }) => JSON.parse(await content.text());

/** Ask the server for something, and keep trying while it is away. Changes go through the outbox. */
export async function call(path, body = {}, { seconds, parse = read } = {}) {
  for (;;) {
    try {
      const reply = await parse(await send(path, body, seconds));
      tell("connection");
      return reply;
    } catch (error) {
      if (error instanceof Refusal) {
        tell("notice", error.message);
        throw error;
      }
      tell("connection", `${error.message} Trying again.`);
      await pause(1000);
    }
  }
}

export function setOwn(own) {
  if (JSON.stringify(own) === JSON.stringify(shared.own)) return;
  shared.own = own;
  announce("own");
}

// A refusal has been shown already. It only ends whatever had asked.
addEventListener("unhandledrejection", (event) => event.reason instanceof Refusal && event.preventDefault());
