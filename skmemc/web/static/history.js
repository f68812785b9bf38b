// What became of the person's last change, and the button that takes it back. Every view has these.

import { button, fill, html, listen, shared } from "./common.js";
import { act, pending } from "./outbox.js";

/** An action, or an entry of the server's, in words. */
function inWords({ name, label, old, new: renamed, merges }) {
  if (old !== undefined) return [html("bdi", {}, old), merges ? " merged into " : " renamed to ", html("bdi", {}, renamed)];
  return [html("bdi", {}, name), ` → ${label ?? "skipped"}`];
}

const changes = (series) => pending().filter((action) => action.series === series && action.type !== "name");

/** Return what an undo would take back, counting the changes that are still on their way. */
function lastOf(series) {
  let entries = shared.own[series]?.undoable ?? [];
  for (const action of changes(series)) {
    entries = entries.filter(({ id }) => id !== (action.of ?? action.id));
    if (action.type !== "undo") entries = [action, ...entries];
  }
  return entries[0];
}

/** `seriesOf` returns the series that is on show, and `extra` is added to each undo. */
export function makeHistory(seriesOf, extra = {}) {
  const status = html("p", { className: "muted status", role: "status" });
  const key = html("kbd", { ariaHidden: "true" }, /Mac|iPhone|iPad/.test(navigator.platform) ? "⌘Z" : "Ctrl Z");
  const undoButton = button(["Undo", key], undo, { className: "undo", ariaKeyShortcuts: "Control+Z", disabled: true });
  const outcomes = {}; // For each series, the last action that the server has replied to.

  function undo() {
    const series = seriesOf(), last = lastOf(series);
    if (last) act({ ...last, ...extra, type: "undo", of: last.id, series });
  }

  function update() {
    if (!shared.own) return;
    const series = seriesOf(), last = lastOf(series), waiting = changes(series).at(-1);
    const { action, reply } = outcomes[series] ?? { action: last, reply: { saved: true } };
    let words = action?.type === "undo" ? "Taken back: " : "Saved: ";
    if (!reply.saved) words = "Not saved: ";
    else if (reply.isOverruled) words = "Overruled: ";
    if (waiting) words = waiting.type === "undo" ? "Taking back: " : "Saving: ";
    fill(status, (waiting ?? action) && [words, ...inWords(waiting ?? action)]);
    undoButton.disabled = !last;
    undoButton.title = last ? `Take back: ${html("p", {}, inWords(last)).textContent}` : "";
  }

  listen("sent", (outcome) => {
    if (outcome.action.type === "name") outcomes.questions = outcomes.audit = undefined;
    else outcomes[outcome.action.series] = outcome;
  });
  for (const event of ["own", "queued", "flushed"]) listen(event, update);
  return { elements: [undoButton, status], undo, update };
}
