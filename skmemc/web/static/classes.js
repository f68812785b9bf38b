// The classes: each one's answers, its name, and merging it into another.

import { $, aside, count, fill, html, listen, note, plural, renew, tag } from "./common.js";
import { pagedList } from "./lists.js";
import { act } from "./outbox.js";

export const renameClass = (old, name, merges = false) => act({ type: "rename", old, new: name, merges });

const SKIPPED = "#classes//skipped";
const addressOf = (label) => `#classes/${encodeURIComponent(label)}`;
const members = pagedList($("members"), "members", { details: ({ people }) => aside(people.join(", ")), page: 20 });
let chosen, listed;

function choose(label) {
  location.hash = addressOf(label);
}

export function showClasses({ classes, skipped }) {
  const names = classes.map(([label]) => label), before = chosen;
  chosen = location.hash === SKIPPED ? null : names.find((label) => addressOf(label) === location.hash);
  const link = (href, ...children) => html("a", { href, ariaCurrent: href === location.hash }, ...children);
  renew($("class-list"),
    classes.map(([label, , given]) => link(addressOf(label), tag(label), aside(count(given)))),
    skipped > 0 && link(SKIPPED, "Skipped", aside(count(skipped))),
    !classes.length && note("There is none yet."));
  $("class").hidden = chosen === undefined;
  $("class-forms").hidden = chosen === null;
  if (chosen === undefined) return;

  const given = classes.find(([label]) => label === chosen)?.[2];
  fill($("class-name"), chosen === null ? `${count(skipped)} skipped` : [html("bdi", {}, chosen), `: ${plural(given, "answer")}`]);
  if (chosen !== before) $("new-name").value = chosen ?? "";
  const others = names.filter((label) => label !== chosen);
  renew($("merge-into"), html("option", { value: "" }, "another class"), others.map((label) => html("option", { value: label }, label)));
  if (chosen !== before || names.join() !== listed) $("merge-into").value = "";
  listed = names.join();
  $("merge-form").hidden = !others.length;
  return members({ label: chosen });
}

/** Return the handler of a form that gives the chosen class the `name`. */
function submit(name, merges) {
  return (event) => {
    event.preventDefault();
    document.activeElement.blur();
    if (name() !== chosen) renameClass(chosen, name(), merges);
  };
}

$("rename-form").onsubmit = submit(() => $("new-name").value.trim().replace(/\s+/g, " "), false);
$("merge-form").onsubmit = submit(() => $("merge-into").value, true);
listen("sent", ({ action, reply }) => {
  if (action.type === "rename" && reply.saved && location.hash === addressOf(action.old)) choose(action.new);
});
