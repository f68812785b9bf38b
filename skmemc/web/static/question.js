// The question and its answer, for the model's questions and for those of an audit.

import { $, button, count, facts, fill, html, listen, note, shared, tell } from "./common.js";
import { renameClass } from "./classes.js";
import { makeHistory } from "./history.js";
import { explanation, guesses } from "./inspector.js";
import { showNeighbours } from "./neighbours.js";
import { act, epoch, pending } from "./outbox.js";
import { makePicker } from "./picker.js";
import { call, setOwn } from "./server.js";

let series = null; // "questions", "audit", or null while another view is open.
let turn = null; // The question on show. An answer is always about this one.
let next = null; // The question that came with the reply to the last change.
let latest = 0, isAsking = false;

const picker = makePicker({ choose: answer, rename: renameClass, hasKeys: true });
const history = makeHistory(() => series ?? "questions", { asks: true });
const key = (text) => html("kbd", { ariaHidden: "true" }, text);
const skipButton = button(["Skip", key("→")], skip, { id: "skip", ariaKeyShortcuts: "ArrowRight" });
const guessButton = button(["Show guess", key("=")], reveal, { id: "reveal", ariaKeyShortcuts: "=" });

export async function ask(newSeries = series) {
  if (newSeries !== series) leave();
  series = newSeries;
  if (!series || pending().length) return; // The question follows once the outbox is empty.
  const mine = ++latest, since = epoch;
  isAsking = true;
  const reply = await call("turn", { series }, { seconds: 10 }).finally(() => (isAsking = false));
  if (mine !== latest || since !== epoch) return;
  setOwn(reply.own);
  show(reply.turn);
}

/** Whether this person has no question, although one that another holds may come free. */
export const isIdle = () => series !== null && !isAsking && !turn?.node;

export function leave() {
  latest++;
  series = turn = null;
  picker.reset();
  $("question").hidden = $("guess").hidden = true;
}

function answer(label, isNew = false) {
  if (!turn?.node) return tell("notice", "Not saved, since there was no question on show.");
  const { id: node, name } = turn.node, last = pending().at(-1);
  const isRepeat = last?.type === "answer" && last.node === node && last.label === label;
  if (!isRepeat) act({ type: "answer", series, node, name, label, isNew, asks: true });
}

function skip() {
  picker.reset();
  answer(null);
}

function headline({ node, number, total, isWaiting, holders }) {
  if (node) return node.name;
  if (isWaiting) return "Choosing the next question…";
  if (number > total) return "The audit is complete";
  if (!holders.length) return "No question is left";
  const who = holders.map((person) => person ?? "Someone").join(" and ");
  return `${who} ${holders.length > 1 ? "have the last questions" : "has the last question"}`;
}

function show(newTurn) {
  const { node, number, total, isWaiting, holders } = newTurn, isNew = node?.id !== turn?.node?.id;
  turn = newTurn;
  $("question").hidden = false;
  $("question").classList.toggle("idle", !node && !isWaiting);
  picker.update(shared.own[series].places);
  history.update();
  const counted = total ? `Audit question ${number} of ${total}` : `Question ${count(number)}`;
  fill($("number"), node ? counted : isWaiting || holders.length ? "Waiting" : "Done");
  fill($("node-id"), node && node.id !== node.name && `id ${node.id}`);
  fill($("name"), headline(turn));
  $("held").hidden = node || isWaiting || !holders.length;
  $("about").hidden = !node;
  picker.element.hidden = skipButton.hidden = !node && !isWaiting;
  guessButton.hidden = !node || series === "audit";
  if (isNew) $("guess").hidden = true;
  if (isWaiting) ask();
  if (!node) return;
  if (isNew) {
    fill($("facts"), facts(node.row)).classList.toggle("long", node.row.join().length > 400);
    $("facts").scrollTop = $("name").scrollTop = 0;
    if ($("question").getBoundingClientRect().top < 0) $("question").scrollIntoView();
  }
  showNeighbours(node);
}

async function reveal() {
  if (guessButton.hidden) return;
  if (!$("guess").hidden) return void ($("guess").hidden = true);
  const { id } = turn.node;
  fill($("guess"), note("Waiting for the model…")).hidden = false;
  const guess = await call("guess", { node: id });
  if (id !== turn?.node?.id) return;
  const withheld = note("Someone else has answered this one, and the guess would only repeat that.");
  fill($("guess"), html("h2", {}, "The model's guess"), guess.isWithheld ? withheld : [...guesses(guess), ...explanation(guess)]);
  $("guess").scrollIntoView({ block: "nearest" });
}

/** What the keyboard can do while a question is on show. */
export const keys = {
  picker,
  skip: () => turn?.node && skip(),
  undo: history.undo,
  reveal,
};

const [undoButton, status] = history.elements;
$("controls").append(picker.element, html("div", { id: "commands", className: "row" }, skipButton, undoButton, guessButton, status));
listen("own", () => shared.own[series] && picker.update(shared.own[series].places));
listen("sent", ({ action, reply }) => (next = action.series === series && reply.turn));
listen("flushed", () => {
  latest++;
  if (next && series) show(next);
  else ask();
  next = null;
});
new ResizeObserver(() => turn?.node && showNeighbours(turn.node)).observe($("neighbours").parentNode);
