// One node's label, the reasons for it, and its correction.

import { $, announce, aside, bar, facts, fill, html, listen, note, percent, renew, shared, tag } from "./common.js";
import { renameClass } from "./classes.js";
import { nodeList } from "./lists.js";
import { act } from "./outbox.js";
import { makePicker } from "./picker.js";
import { call } from "./server.js";

let chosen = null, shown = null, latest = 0;

export const correct = ({ id, name }, label, isNew = false) => act({ type: "correct", node: id, name, label, isNew });
export const picker = makePicker({ choose: (label, isNew) => correct(shown, label, isNew), rename: renameClass });

export function guesses({ chances, hints }) {
  if (!chances.length) return [note("It has none before the first answers.")];
  return [
    ...chances.map(([label, chance]) => bar(label, chance, percent(chance))),
    ...hints.map(([source, hint]) => html("p", { className: "row" }, aside(`Hint from ${source}:`), tag(hint))),
  ];
}

export function explanation({ reasons, explained }) {
  const close = shared.run.isTable ? "a similar row, " : "a neighbour, ";
  const details = ({ label, isNeighbour }) => [aside(`${isNeighbour ? close : ""}answered`), tag(label)];
  return [true, false].flatMap((side) => {
    const some = reasons.filter(({ isFor }) => isFor === side);
    const heading = () => html("h3", {}, `Answers that make ${explained} ${side ? "more" : "less"} likely`);
    return some.length ? [heading(), nodeList(some, details)] : [];
  });
}

export async function inspect(id) {
  closeInspector();
  chosen = id;
  if (["", "#answer"].includes(location.hash) || !$("question").hidden) location.hash = "#map";
  fill($("inspected"), note("Waiting for the model…"));
  $("inspector").hidden = false;
  await refreshInspector();
  if (chosen === id && !picker.element.contains(document.activeElement)) $("inspector").focus();
}

export function closeInspector() {
  chosen = shown = null;
  picker.reset();
  $("inspector").hidden = $("correction").hidden = true;
  announce("inspected", null);
}

function verdict(node) {
  if (!node.isTarget) return note("It is not among the targets, so it has no class.");
  if (node.label !== null) return [html("h3", {}, "The given label"), tag(node.label)];
  return [html("h3", {}, "The model's label"), ...guesses(node)];
}

export async function refreshInspector() {
  if (chosen === null) return;
  const mine = ++latest, node = await call("node", { node: chosen });
  if (mine !== latest || node.id !== chosen) return;
  const said = node.replies.map(([person, label]) => `${person || "Unnamed"}: ${label ?? "skipped"}`);
  shown = node;
  renew($("inspected"),
    html("h2", { dir: "auto" }, node.name),
    node.id !== node.name && note(`id ${node.id}`),
    node.row.length > 0 && html("dl", { tabIndex: 0 }, facts(node.row)),
    verdict(node),
    said.length > 0 && note(said.join(" · ")),
    explanation(node));
  $("correction").hidden = !node.isTarget;
  announce("inspected", node);
}

$("correction").append(picker.element);
listen("own", () => picker.update(shared.own.questions.places));
listen("inspect", inspect);
