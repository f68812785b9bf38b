// Every change goes through here: it is kept in the browser, and sent in its turn until the server
// has stored or refused it. Each has an id, so the server stores it once however often it is sent.

import { announce, button, plural, shared, tell } from "./common.js";
import { Refusal, name, pause, randomId, read, send, setOwn } from "./server.js";

const PREFIX = "outbox ";
const PATIENCE_SECONDS = 8, QUIET_MILLISECONDS = 1500;
let isSending = false, lastTime = 0;

/** Grows with every change, so that a reply which was asked for before one can be set aside. */
export let epoch = 0;

// An item each, so that two tabs cannot overwrite each other's. The keys sort by time.
const stored = () => Object.keys(localStorage).filter((key) => key.startsWith(PREFIX)).sort()
  .map((key) => JSON.parse(localStorage.getItem(key))).filter(Boolean);
export const pending = () => stored().filter(({ journal }) => journal === shared.run.journal);

export function act(action) {
  const id = randomId(12), { journal, title } = shared.run;
  const key = `${PREFIX}${(lastTime = Math.max(Date.now(), lastTime + 1))} ${id}`;
  localStorage.setItem(key, JSON.stringify({ series: "questions", ...action, id, key, journal, title, person: name() }));
  epoch++;
  tell("notice");
  announce("queued");
  return flush();
}

function warn(why) {
  const waiting = pending().filter(({ type }) => type !== "name");
  const discard = () => waiting.forEach(({ key }) => localStorage.removeItem(key));
  tell("outbox", waiting.length > 0 && [
    `${plural(waiting.length, "change")} not saved yet. ${why} This browser keeps trying. `,
    button("Discard", discard),
  ]);
}

export async function flush() {
  if (isSending) return;
  isSending = true;
  let action, reply, why = "The server is slow to answer.";
  const slow = setInterval(() => warn(why), QUIET_MILLISECONDS);
  while ((action = pending()[0])) {
    try {
      reply = await read(await send("act", action, PATIENCE_SECONDS));
    } catch (error) {
      if (!(error instanceof Refusal)) {
        warn((why = error.message));
        await pause(1000);
        continue;
      }
      reply = { saved: false, notice: `Not saved. ${error.message}` };
    }
    localStorage.removeItem(action.key);
    epoch++;
    if (action.person !== name()) reply = { ...reply, own: null, turn: null };
    if (reply.own) setOwn(reply.own);
    if (reply.notice) tell("notice", reply.notice);
    announce("sent", { action, reply });
  }
  clearInterval(slow);
  isSending = false;
  tell("outbox");
  announce("flushed");
}

/** Say if a window of another run left changes that only its own server can take. */
export function mentionOthers() {
  const others = stored().filter(({ journal, type }) => journal !== shared.run.journal && type !== "name");
  const titles = [...new Set(others.map(({ title }) => title))].join(" and ");
  const discard = () => {
    others.forEach(({ key }) => localStorage.removeItem(key));
    tell("others");
  };
  tell("others", others.length > 0 && [
    `This browser holds ${plural(others.length, "unsaved change")} for another journal, of ${titles}. Serve that one again on this port to save. `,
    button("Discard", discard),
  ]);
}

addEventListener("beforeunload", (event) => shared.run && pending().some(({ type }) => type !== "name") && event.preventDefault());
