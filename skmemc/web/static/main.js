// Which view is open, and keeping up with the model.

import { isUnfinished, showAudit } from "./audit.js";
import { showClasses } from "./classes.js";
import { $, fill, html, listen, shared, tell } from "./common.js";
import { makeHistory } from "./history.js";
import { closeInspector, refreshInspector } from "./inspector.js";
import { listenToKeys } from "./keyboard.js";
import { showMap } from "./map.js";
import { epoch, flush, mentionOthers } from "./outbox.js";
import { claimUnnamedWork, welcome } from "./person.js";
import { showProgress } from "./progress.js";
import { ask, isIdle, leave } from "./question.js";
import { showReview } from "./review.js";
import "./search.js";
import { call, setOwn } from "./server.js";

const view = () => location.hash.match(/^#(map|review|classes|audit)/)?.[1] ?? "answer";
let progress = null, timer = 0, lastSent = 0, lastShown = 0;

async function poll() {
  clearTimeout(timer);
  const mine = ++lastSent, since = epoch, reply = await call("progress", {}, { seconds: 8 }), before = progress;
  if (mine < lastShown) return; // A later request has overtaken this one.
  [progress, lastShown] = [reply.progress, mine];
  if (since === epoch || !shared.own) setOwn(reply.own);
  pollIn(progress.isFitting ? 400 : 2500);
  if (JSON.stringify(progress) !== JSON.stringify(before)) {
    showProgress(progress);
    tell("model", progress.trouble);
    if (before && view() === "audit") openView();
    else if (before && `${progress.version}` !== `${before.version}`) showResults();
  }
  if (isIdle()) ask();
}

function pollIn(milliseconds) {
  clearTimeout(timer);
  if (!document.hidden) timer = setTimeout(poll, milliseconds);
}

function showResults() {
  refreshInspector();
  if (view() === "map") showMap();
  if (view() === "review") showReview();
  if (view() === "classes") showClasses(progress);
}

function openView() {
  const name = view(), isAuditing = name === "audit" && isUnfinished(progress.audit);
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === `#${name}`;
  for (const other of ["map", "review", "classes"]) $(`${other}-view`).hidden = name !== other;
  showAudit(progress.audit, name === "audit");
  $("history").hidden = name === "answer" || isAuditing;
  history.update();
  if ($("history").hidden) {
    closeInspector();
    return ask(isAuditing ? "audit" : "questions");
  }
  leave();
  showResults();
}

/** In a finished audit, undo takes back its last answer, unless a miss has been taught since. */
function seriesToUndo() {
  const isTaught = progress?.audit?.misses?.some((miss) => miss.isTaught);
  return view() === "audit" && shared.own.audit && !isTaught ? "audit" : "questions";
}

async function download(event) {
  const ending = event.target.value;
  if (!ending) return;
  tell("download", "Writing the file…");
  const { content, headers } = await call(`labels.${ending}`, {}, { parse: (response) => response }).finally(() => tell("download"));
  const href = URL.createObjectURL(content);
  html("a", { href, download: `${shared.run.title}.labels.${ending}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  tell("download", JSON.parse(headers.get("X-Warnings")).join(" "));
}

const history = makeHistory(seriesToUndo);
fill($("history"), history.elements);
$("downloads").onclick = download;

shared.run = await call("start");
document.title = `${shared.run.title} · skmemc`;
fill($("file"), shared.run.title);
fill($("reading"), shared.run.reading);
if (shared.run.isTable) fill($("reading-title"), "How the table was read");
await welcome();
await poll();
mentionOthers();
listenToKeys(history.undo);
listen("flushed", () => pollIn(250));
listen("audited", () => poll().then(openView));
addEventListener("hashchange", openView);
addEventListener("storage", flush); // The tab that made a change may be closed before it is sent.
// Another tab may have answered meanwhile, or the question may have gone back to the pool.
document.addEventListener("visibilitychange", () => document.hidden || poll().then(openView));
claimUnnamedWork();
openView();
flush();
