// Starting, extending and abandoning an audit, and its misses. Its questions are in question.js.

import { $, announce, aside, button, fill, html, note, plural, renew, tag } from "./common.js";
import { correct } from "./inspector.js";
import { nodeList } from "./lists.js";
import { call } from "./server.js";

let misses = [];

export const isUnfinished = (audit) => audit !== null && audit.asked < audit.total;

export function showAudit(audit, isOpen) {
  $("audit-intro").hidden = !isOpen || isUnfinished(audit);
  $("audit-outdated").hidden = !isOpen || !isUnfinished(audit) || audit.isCurrent;
  // The same labels give the same sample, so only a larger one has new questions.
  fill($("audit-start"), audit?.isCurrent ? "Extend the audit" : audit ? "Start a new audit" : "Start the audit");
  $("audit-size").min = audit?.isCurrent ? audit.total + 1 : 1;
  $("misses").hidden = !isOpen || !audit?.misses;
  if (audit?.misses) showMisses((misses = audit.misses));
}

function showMisses() {
  const teach = (node) => correct(node, node.label);
  const untaught = () => misses.filter(({ isTaught }) => !isTaught);
  renew($("misses"),
    html("h2", {}, misses.length ? `The model had ${plural(misses.length, "label")} wrong` : "The model had no label wrong"),
    misses.length > 0 && note("Teaching these makes the model better. The audit then still describes it as it was before."),
    nodeList(misses,
      ({ label, predicted }) => [aside("answered"), tag(label), aside("where the model had"), tag(predicted)],
      (node) => button(node.isTaught ? "Taught" : "Teach", () => teach(node), { disabled: node.isTaught })),
    untaught().length > 1 && button("Teach them all", () => untaught().forEach(teach)));
}

$("audit-form").onsubmit = async (event) => {
  event.preventDefault();
  document.activeElement.blur();
  fill($("audit-start"), "Drawing the sample…");
  await call("start-audit", { size: $("audit-size").valueAsNumber }).finally(() => announce("audited"));
};
$("abandon").onclick = async () => {
  await call("abandon-audit");
  announce("audited");
};
