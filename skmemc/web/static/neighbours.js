// The drawing of a node among its neighbours. It shows given labels only, never a guess.

import { $, aside, count, fill, html, marker, plural, shared, svg, tag } from "./common.js";

const ROW_HEIGHT = 76;
const NARROW = 480; // Below this width all neighbours go on one side.
const FONT = getComputedStyle(document.body).fontFamily;
// A canvas measures text without laying the page out again for every name.
const ruler = document.createElement("canvas").getContext("2d");

export function showNeighbours(node) {
  const { neighbours, degree, tally } = node, { isTable } = shared.run;
  fill($("left-out"), plural(degree, isTable ? "similar row" : "neighbour"));
  const isTallied = neighbours.filter(({ label }) => label !== null).length > 3;
  const counts = tally.map(([label, n]) => html("span", { className: "tag" }, tag(label), `(${count(n)})`));
  fill($("tally"), isTallied && ["Their commonest labels: ", ...counts]);
  $("neighbours").toggleAttribute("hidden", isTable);
  $("similar").hidden = !isTable;
  const shown = isTable ? listRows(neighbours) : draw(node);
  if (shown < degree) $("left-out").append(`, ${count(degree - shown)} of them left out`);
}

/** A table's links are only likeness, so its rows are listed and not drawn. */
function listRows(rows) {
  fill($("similar"), rows.map(({ name, caption, label }) =>
    html("li", {}, html("span", { dir: "auto" }, html("bdi", {}, name), caption && aside(` ${caption}`)), label !== null && tag(label))));
  $("similar").scrollTop = 0;
  return rows.length;
}

/** Draw as many neighbours as there is room for, and return their number. */
function draw({ neighbours, degree }) {
  const drawing = fill($("neighbours"));
  const { width, height } = drawing.getBoundingClientRect();
  const sides = width < NARROW ? 1 : 2;
  const shown = neighbours.slice(0, sides * Math.floor(height / 34));
  const rows = Math.ceil(shown.length / sides);
  const centre = { x: sides === 1 && degree ? 22 : width / 2, y: height / 2 };
  const reach = sides === 1 ? 80 : Math.min(width * 0.19, 140);

  shown.forEach((neighbour, at) => {
    const side = at < rows ? 1 : -1;
    const inColumn = at < rows ? rows : shown.length - rows;
    const dy = ((at % rows) - (inColumn - 1) / 2) * Math.min(ROW_HEIGHT, height / rows);
    const dx = side * reach * Math.sqrt(1 - 2.6 * (dy / height) ** 2);
    const place = { x: centre.x + dx, y: centre.y + dy };
    drawing.append(...edge(centre, place, neighbour), dot(place, neighbour.label));

    const detail = [neighbour.label, ...aboutLinks(neighbour.links), neighbour.caption].filter(Boolean).join(" · ");
    const x = place.x + 14 * side, room = side > 0 ? width - x : x;
    const anchor = { x, "text-anchor": side > 0 ? "start" : "end" };
    write(drawing, neighbour.name, room, { ...anchor, y: place.y + (detail ? -2 : 4) });
    if (detail) write(drawing, detail, room, { ...anchor, y: place.y + 12, class: "muted" });
  });
  drawing.append(
    svg("circle", { cx: centre.x, cy: centre.y, r: 16, class: "centre" }),
    svg("text", { x: centre.x, y: centre.y + 6, "text-anchor": "middle", class: "mark" }, "?"),
  );
  drawing.ariaLabel = `Neighbours: ${shown.map(describe).join("; ") || "none"}`;
  return shown.length;
}

const waysOf = (links) => [...new Set(links.map(([way]) => way))].sort();

/** Say the kind and the weight of each link. Where they run both ways, say which is which. */
function aboutLinks(links) {
  const isTwoWay = waysOf(links).length > 1;
  return [...new Set(links.map(([way, kind, weight]) => {
    if (weight === "") return kind;
    const word = isTwoWay ? { outgoing: "out", incoming: "in" }[way] : !kind && "weight";
    return [kind, word, weight.toLocaleString("en", { maximumSignificantDigits: 4 })].filter(Boolean).join(" ");
  }))];
}

function describe({ name, caption, label, links }) {
  return [name, caption, label, ...aboutLinks(links), ...waysOf(links)].filter(Boolean).join(", ");
}

function edge(from, to, { links }) {
  const ways = waysOf(links);
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  const degrees = (Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI;
  const transform = `translate(${from.x} ${from.y}) rotate(${degrees})`;
  return [
    svg("path", { d: `M0 0H${length}`, class: "edge", transform }),
    ways.includes("outgoing") && svg("path", { d: `M${length - 9} 0l-9-4v8z`, class: "arrow", transform }),
    ways.includes("incoming") && svg("path", { d: "M40 0l9-4v8z", class: "arrow", transform }),
  ].filter(Boolean);
}

function dot({ x, y }, label) {
  if (label === null) return svg("circle", { cx: x, cy: y, r: 5, class: "unknown" });
  return marker(label, `translate(${x} ${y}) scale(1.4)`);
}

/** Add a line of text, cut to the room that it has. The whole of it is its tooltip. */
function write(drawing, text, room, attributes) {
  ruler.font = `${attributes.class ? 11 : 13}px ${FONT}`;
  let letters = [...text], shown = text, share;
  while ((share = room / ruler.measureText(shown).width) < 1 && letters.length > 1) {
    letters = letters.slice(0, Math.max(1, Math.floor(letters.length * share) - 1));
    shown = `${letters.join("")}…`;
  }
  drawing.append(svg("text", attributes, shown, shown !== text && svg("title", {}, text)));
}
