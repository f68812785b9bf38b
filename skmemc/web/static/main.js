// Which view is open, who is answering, and keeping up with the model.

import { $, call, fill, shared, showTrouble } from "./common.js";
import { closeInspector, refreshInspector, showReview } from "./inspector.js";
import { showMap } from "./map.js";
import { showProgress } from "./progress.js";
import { ask, isIdle, leave } from "./question.js";

const view = () => (["#map", "#review", "#audit"].includes(location.hash) ? location.hash : "#answer");
let progress = null, timer = 0, lastSent = 0, lastShown = 0;

async function poll() {
  clearTimeout(timer);
  const mine = ++lastSent, reply = await call("progress"), before = progress;
  if (mine < lastShown) return; // A later request has overtaken this one.
  [progress, lastShown] = [reply, mine];
  if (JSON.stringify(progress) !== JSON.stringify(before)) {
    Object.assign(shared, { classes: progress.classes, colours: progress.colours });
    showProgress(progress);
    offerAudit();
    if (progress.trouble || before?.trouble) showTrouble(progress.trouble);
    if (before && (progress.fits !== before.fits || progress.disputes !== before.disputes)) await showResults();
  }
  if (isIdle()) await ask();
  pollIn(progress.isFitting ? 400 : 2500);
}

function pollIn(milliseconds) {
  clearTimeout(timer);
  if (!document.hidden) timer = setTimeout(poll, milliseconds);
}

function showResults() {
  return Promise.all([refreshInspector(), view() === "#map" && showMap(), view() === "#review" && showReview()]);
}

function offerAudit() {
  const { audit } = progress;
  $("audit-intro").hidden = view() !== "#audit" || audit?.asked < audit?.total;
  // The same labels give the same sample, so only a larger one has new questions.
  fill($("audit-start"), audit?.isCurrent ? "Extend the audit" : "Start the audit");
  $("audit-size").min = audit?.isCurrent ? audit.total + 1 : 1;
}

function openView() {
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === view();
  const { audit } = progress;
  const isAuditing = view() === "#audit" && audit && (audit.isCurrent || audit.asked < audit.total);
  $("map-view").hidden = view() !== "#map";
  $("review-view").hidden = view() !== "#review";
  offerAudit();
  if (view() === "#answer" || view() === "#audit") closeInspector();
  if (view() === "#answer" || isAuditing) return ask(isAuditing ? "audit" : "questions");
  leave();
  return showResults();
}

async function setPerson(name) {
  name = name.trim();
  if (!name && progress.needsName) return $("welcome").showModal();
  if (!name) {
    localStorage.browser ??= String(Math.random()).slice(2, 8);
    ({ name } = await call("guest", { browser: localStorage.browser }));
  }
  localStorage.person = shared.person = $("person").value = name;
  openView();
}

$("person").onchange = () => {
  $("person").blur();
  setPerson($("person").value);
};
$("welcome").onclose = () => setPerson($("newcomer").value);
$("audit-form").onsubmit = async (event) => {
  event.preventDefault();
  fill($("audit-start"), "Drawing the sample…");
  await call("start-audit", { size: $("audit-size").valueAsNumber }).finally(offerAudit);
  await poll();
  openView();
};
addEventListener("keydown", (event) => {
  if (event.key === "Escape") document.activeElement.blur();
  if (event.key !== "/" || event.target.matches("input")) return;
  event.preventDefault();
  location.hash = "#map";
  $("map-view").hidden = false;
  $("search").focus();
});

await poll();
document.title = `${progress.title} · skmemc`;
fill($("file"), progress.title);
await setPerson(shared.person);
addEventListener("hashchange", openView);
document.addEventListener("answered", () => pollIn(250));
// Another tab may have answered meanwhile, or the question may have gone back to the pool.
document.addEventListener("visibilitychange", () => document.hidden || $("welcome").open || poll().then(openView));
