// One node's label, the reasons for it, and its correction. Also the lists that lead to a node.

import { $, bar, call, facts, fill, html, note, percent, renew, tag } from "./common.js";
import { makePicker } from "./picker.js";

let chosen = null, typing = 0, lastSearch = 0, lastReview = 0;
const picker = makePicker(async (label) => {
  await call("correct", { node: chosen, label });
  await refreshInspector();
  document.dispatchEvent(new Event("answered"));
});

/** A list of nodes, each with the cells that `details` gives for it. */
function nodeList(nodes, details) {
  return html("ul", { className: "list" }, nodes.map((node) =>
    html("li", {}, html("button", { value: node.id, onclick: () => inspect(node.id) },
      html("span", { className: "clip" }, html("bdi", {}, node.name), node.caption && aside(` ${node.caption}`)),
      details(node)))));
}

const aside = (text) => html("span", { className: "muted" }, text);

export function guesses({ chances, membership }) {
  if (!chances.length) return note("It has none before the first answers.");
  return [
    ...chances.map(([label, chance]) => bar(label, chance, percent(chance))),
    membership !== null && note(`The search gives it a chance of ${percent(membership)} to be a find.`),
  ];
}

export function explanation({ reasons }) {
  if (!reasons.length) return [];
  const details = ({ label, influence }) => [tag(label), aside(influence > 0 ? "for" : "against")];
  return [html("h3", {}, "The answers that moved it most"), nodeList(reasons, details)];
}

export async function inspect(id) {
  chosen = id;
  if (!["#map", "#review"].includes(location.hash)) location.hash = "#map";
  fill($("inspector"), note("Waiting for the model…")).hidden = false;
  await refreshInspector();
  $("inspector").focus();
}

export function closeInspector() {
  chosen = null;
  $("inspector").hidden = true;
}

export async function refreshInspector() {
  const id = chosen;
  if (id === null) return;
  const node = await call("node", { node: id });
  if (id !== chosen) return;
  const said = node.replies.map(([person, label]) => `${person || "Unnamed"}: ${label ?? "skipped"}`);
  const focused = document.activeElement;
  picker.update();
  fill($("inspector"),
    html("h2", { dir: "auto" }, node.name),
    node.id !== node.name && note(`id ${node.id}`),
    node.row.length > 0 && html("dl", { tabIndex: 0 }, facts(node.row)),
    html("h3", {}, node.label === null ? "The model's label" : "The given label"),
    node.label === null ? guesses(node) : tag(node.label),
    node.replies.some(([person]) => person) && note(said.join(" · ")),
    explanation(node),
    html("h3", {}, "Set the label"),
    picker.element,
  ).hidden = false;
  if (picker.element.contains(focused)) focused.focus();
  document.dispatchEvent(new CustomEvent("inspected", { detail: node }));
}

export async function showReview() {
  if (!$("suspects").firstChild) fill($("suspects"), note("Waiting for the model…"));
  const mine = ++lastReview, { suspects, disputes } = await call("review");
  if (mine !== lastReview) return;
  renew($("suspects"),
    note(suspects.length ? "Questions go to hard cases, so these may well be right." : "None does."),
    nodeList(suspects, ({ label, support }) => [tag(label), aside(`the other answers give that ${percent(support)}`)]));
  renew($("disputes"), disputes.length > 0 && [
    html("h2", {}, "Disagreements to settle"),
    note("The model takes the majority, and leaves a tie out. Choose a node to set its label."),
    nodeList(disputes, ({ replies }) => replies.map(([person, label]) =>
      html("span", { className: "tag" }, aside(person || "Unnamed"), tag(label)))),
  ]);
}

async function search() {
  clearTimeout(typing);
  const mine = ++lastSearch, text = $("search").value.trim();
  const nodes = text ? await call("search", { text }) : [];
  if (mine !== lastSearch || text !== $("search").value.trim()) return;
  const list = nodeList(nodes, ({ id, name }) => name !== id && aside(id));
  fill($("matches"), [...list.children], text && !nodes.length && html("li", {}, note("No node has such a name.")));
}

$("search").oninput = () => {
  clearTimeout(typing);
  typing = setTimeout(search, 150);
};
$("search").onkeydown = async (event) => {
  if (!["Enter", "ArrowDown"].includes(event.key)) return;
  await search();
  $("matches").querySelector("button")?.[event.key === "Enter" ? "click" : "focus"]();
};
addEventListener("click", (event) => event.target === $("search") || fill($("matches")));
