// What deserves a second look: disagreements, and answers and hints that look wrong.

import { $, aside, button, clipped, html, note, percent, tag } from "./common.js";
import { correct } from "./inspector.js";
import { pagedList } from "./lists.js";

const heading = (text) => html("h2", {}, text);
const pair = (words, label) => html("span", { className: "tag" }, typeof words === "string" ? aside(words) : words, tag(label));
const setTo = (node, words, label) => button([words, clipped(label)], () => correct(node, label));

const disputes = pagedList($("disputes"), "disputes", {
  waiting: null,
  details: ({ votes }) => votes.map(([person, label]) => pair(clipped(`${person || "Unnamed"}:`), label)),
  around: (list, total) => total > 0 && [
    heading("Disagreements to settle"),
    note("The model takes the majority, and leaves a tie out. Choose one to set its label."),
    ...list,
  ],
});

const suspects = pagedList($("suspects"), "suspects", {
  waiting: "Waiting for the model…",
  details: ({ label, support, favoured }) => [
    pair("answered", label),
    aside(`which the other answers give ${percent(support)}.`),
    favoured !== null && pair("They favour", favoured),
  ],
  actions: (node) => [setTo(node, "Keep ", node.label), node.favoured !== null && setTo(node, "Set to ", node.favoured)],
  around: (list, total) => [
    heading("Answers that look wrong"),
    note(total ? "Questions go to hard cases, so these may well be right. One that you keep leaves the list." : "None does."),
    ...list,
  ],
});

const hints = pagedList($("hints"), "hints", {
  waiting: null,
  details: ({ hint, support, label }) => [pair("hinted", hint), aside(`which the model gives ${percent(support)}.`), label !== hint && pair("It favours", label)],
  actions: (node) => [...new Set([node.hint, node.label])].map((label) => setTo(node, "Answer ", label)),
  around: (list, total) => total > 0 && [heading("Hints that are most likely wrong"), ...list],
});

export const showReview = () => Promise.all([disputes(), suspects(), hints()]);
