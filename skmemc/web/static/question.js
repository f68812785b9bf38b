// The question and its answer, for the model's questions and for those of an audit.

import { $, call, count, facts, fill, html, note, shared, showTrouble } from "./common.js";
import { drawNeighbours } from "./neighbours.js";
import { makePicker, once } from "./picker.js";
import { explanation, guesses } from "./inspector.js";

const picker = makePicker(answer, { withKeys: true });
let series = "questions"; // or "audit"
let turn = null; // The server's last word: the node to answer, and this person's last answer.
let latest = 0, busy = false;

/** Send one request, and show the question that comes back. Until then nothing can be answered. */
async function send(action, body) {
  const mine = ++latest;
  busy = true;
  // Only a long wait is shown, since repainting the card would itself hold the next question up.
  setTimeout(() => mine === latest && busy && ($("question").ariaBusy = true), 400);
  try {
    const reply = await call(`${series}/${action}`, body);
    if (mine === latest) show(reply);
    if (action !== "next") document.dispatchEvent(new Event("answered"));
  } finally {
    if (mine === latest) $("question").ariaBusy = busy = false;
  }
}

export function ask(newSeries = series) {
  if (newSeries !== series) $("question").hidden = true;
  series = newSeries;
  return send("next");
}

/** Whether this person has no question, although one that another holds may come free. */
export const isIdle = () => !busy && !$("question").hidden && !turn.node;

export function leave() {
  latest++;
  $("question").hidden = true;
}

function answer(label) {
  if (!busy && turn?.node) send("answer", { node: turn.node.id, label });
}

function undo() {
  if (!busy && turn?.last) send("undo", { node: turn.last.id });
}

function show(reply) {
  const { node, last, number, total } = reply;
  const isNew = node?.id !== turn?.node?.id;
  if (isNew || series === "audit") $("guess").hidden = true;
  turn = reply;
  shared.classes = reply.classes;
  showTrouble(reply.notice);
  $("question").hidden = false;
  picker.update();
  const counted = total ? `Audit question ${number} of ${total}` : `Question ${count(number)}`;
  fill($("number"), node ? counted : "Done");
  fill($("node-id"), node && node.id !== node.name && `id ${node.id}`);
  fill($("name"), node?.name ?? (number > total ? "The audit is complete" : "No question is left"));
  for (const id of ["about", "picker", "skip"]) $(id).hidden = !node;
  $("reveal").hidden = !node || series === "audit";
  $("undo").disabled = !last;
  fill($("last"), last && ["Saved: ", html("bdi", {}, last.name), ` → ${last.label ?? "skipped"}`]);
  if (node) {
    fill($("facts"), facts(node.row)).classList.toggle("long", node.row.join().length > 400);
    drawNeighbours(node);
    if (isNew) $("number").scrollIntoView({ block: "nearest" });
    if (!reply.classes.length && document.activeElement === document.body) picker.box.focus();
  }
}

async function reveal() {
  if ($("reveal").hidden) return;
  if (!$("guess").hidden) return void ($("guess").hidden = true);
  const { id } = turn.node;
  fill($("guess"), note("Waiting for the model…")).hidden = false;
  const verdict = await call("node", { node: id });
  if (id !== turn.node?.id) return;
  fill($("guess"),
    html("div", {}, html("h3", {}, "The model's guess"), guesses(verdict)),
    html("div", {}, explanation(verdict)));
  $("guess").scrollIntoView({ block: "nearest" });
}

$("picker").append(picker.element);
$("skip").onclick = once(() => answer(null));
$("undo").onclick = once(undo);
$("reveal").onclick = reveal;
addEventListener("resize", () => $("question").hidden || (turn.node && drawNeighbours(turn.node)));

addEventListener("keydown", (event) => {
  const isShortcut = event.ctrlKey || event.metaKey || event.altKey;
  if ($("question").hidden || $("welcome").open || isShortcut || event.target.matches("input")) return;
  const label = picker.labelOf(event.key);
  const commands = { s: () => answer(null), u: undo, g: reveal, n: () => picker.box.focus() };
  const action = label === undefined ? commands[event.key] : () => answer(label);
  // A key that is held down must not answer one question after another.
  if (action || (event.repeat && event.key === "Enter")) event.preventDefault();
  if (!event.repeat) action?.();
});
