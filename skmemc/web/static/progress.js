// How far along the work is: the cards beside every view.

import { $, bar, count, fill, html, note, percent, plural, renew, shared, svg } from "./common.js";

const WIDTH = 288, LEFT = 36;

const heading = (text) => html("h2", {}, text);
const figure = (number, words) =>
  html("p", { className: "figure" }, number, html("span", { className: "muted" }, ` ${words}`));
const caption = (x, y, anchor, text) => svg("text", { x, y, "text-anchor": anchor, class: "muted" }, text);
const chart = (height, label, ...parts) =>
  svg("svg", { class: "chart", viewBox: `0 0 ${WIDTH} ${height}`, role: "img", "aria-label": label }, ...parts);

/** A line through [x, y] points, where y runs from 0 to `top`. */
function curve(points, top, format, unit, label) {
  if (points.length < 2) return null;
  const [first, last] = [points[0][0], points.at(-1)[0]];
  const x = (value) => LEFT + ((value - first) / (last - first)) * (WIDTH - LEFT - 5);
  const y = (value) => 78 - (70 * value) / top;
  return chart(98, label,
    [0, top / 2, top].flatMap((level) => [
      svg("path", { d: `M${LEFT} ${y(level)}H${WIDTH}`, class: "grid" }),
      caption(LEFT - 6, y(level) + 4, "end", format(level)),
    ]),
    svg("polyline", { points: points.map(([a, b]) => `${x(a)},${y(b)}`).join(" "), class: "curve" }),
    svg("circle", { cx: x(last), cy: y(points.at(-1)[1]), r: 3.5 }),
    caption(LEFT, 95, "start", count(first)), caption(WIDTH, 95, "end", plural(last, unit)));
}

function estimate({ estimates, interval, isBalanced }) {
  if (!estimates.length) return note("There is an estimate once two classes have an answer.");
  const latest = estimates.at(-1)[1];
  return [
    figure(latest > 0.99 ? ">99%" : percent(latest), "of the labels are likely right"),
    html("p", {}, `Probably ${range(...interval)}.`),
    curve(estimates, 1, percent, "label", "The estimate against the number of labels"),
    note("This is the model's own view. An audit measures it."),
    isBalanced && note("Both count every label alike, though the model gives small classes more weight."),
  ];
}

function sizes({ classes, nodes }) {
  const bars = classes.map(([label, size, given]) => bar(label, size / nodes, `${count(size)} · ${count(given)} given`));
  const answers = classes.reduce((sum, [, , given]) => sum + given, 0);
  return [
    html("div", { className: "bars" }, bars),
    note(`${plural(nodes, shared.run.isTable ? "row" : "node")}, ${count(answers)} with a given label.`),
  ];
}

function finds({ target, totals, since }) {
  const found = totals.at(-1);
  return [
    heading(`Found: ${target}`),
    figure(count(found), `in ${plural(totals.length - 1, "question")}`),
    curve([...totals.entries()], 2 * Math.ceil((found || 1) / 2), count, "question", "Finds against questions"),
    since > 0 && note(`${plural(since, "answer")} in a row without a find.`),
    html("p", {}, html("a", { href: `#classes/${encodeURIComponent(target)}` }, "List the finds")),
  ];
}

/** Say an interval, rounded outwards so that the words claim no more than it does. */
const range = (low, high) => `${Math.floor(100 * low + 1e-9)}% to ${Math.ceil(100 * high - 1e-9)}%`;

function audit({ asked, total, accuracy, shares, hints, isCurrent }) {
  const age = !isCurrent && note("This is about the labels as they were when it began. They have changed since.");
  if (!accuracy) return [heading("Audit"), note(`${asked} of ${plural(total, "question")} asked.`), age];
  const [share, low, high] = accuracy, x = (value) => 4 + value * (WIDTH - 8);
  return [
    heading("Audit"),
    figure(percent(share), "of the labels are right"),
    chart(32, range(low, high),
      svg("path", { d: `M${x(0)} 8H${x(1)}`, class: "edge" }),
      svg("rect", { x: x(low), y: 3, width: x(high) - x(low), height: 10, rx: 5, opacity: 0.35 }),
      svg("circle", { cx: x(share), cy: 8, r: 5 }),
      caption(0, 29, "start", "0%"), caption(WIDTH, 29, "end", "100%")),
    note(`${range(low, high)} with 95% confidence, from ${asked} of ${plural(total, "question")}.`),
    age,
    hints.length > 0 && html("h3", {}, "Right hints, by source"),
    ...hints.map(([source, right, least, most]) => html("p", {}, html("bdi", {}, source), `: ${percent(right)}, ${range(least, most)}`)),
    html("h3", {}, "Each class's share of all nodes"),
    html("div", { className: "bars" }, shares.map(([label, , least, most]) => bar(label, most, range(least, most), least))),
  ];
}

function people({ people, agreement, disputes }) {
  return [
    heading(agreement === null ? "People" : "Agreement"),
    note(people.map(([name, answers]) => `${name || "Unnamed"}: ${plural(answers, "answer")}`).join(" · ")),
    agreement !== null && figure(agreement.toFixed(2), "Krippendorff's alpha"),
    disputes > 0 && html("p", {}, html("a", { href: "#review" }, `${plural(disputes, "disagreement")} to settle`)),
  ];
}

export function showProgress(progress) {
  renew($("estimate"), heading("Estimated accuracy"), estimate(progress)).hidden = Boolean(progress.finds); // It is not about a search's labels.
  renew($("sizes"), heading("Classes"), sizes(progress));
  renew($("finds"), progress.finds && finds(progress.finds)).hidden = !progress.finds;
  renew($("audit-result"), progress.audit && audit(progress.audit)).hidden = !progress.audit;
  renew($("people"), people(progress)).hidden = progress.people.length < 2;
  $("downloads").hidden = !progress.classes.some(([, size]) => size);
}
