// The drawing of a node among its neighbours. It shows given labels only, never a guess.

import { $, count, fill, marker, plural, svg } from "./common.js";

const ROW_HEIGHT = 76;
const NARROW = 480; // Below this width all neighbours go on one side.
const FONT = getComputedStyle(document.body).fontFamily;
// A canvas measures text without laying the page out again for every name.
const ruler = document.createElement("canvas").getContext("2d");

export function drawNeighbours({ neighbours, degree, tally }) {
  const drawing = fill($("neighbours"));
  fill($("left-out"), plural(degree, "neighbour"));
  const isTallied = neighbours.filter(({ label }) => label !== null).length > 3;
  fill($("tally"), isTallied && "Their commonest labels: " + tally.map(([label, n]) => `${label} (${count(n)})`).join(", "));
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

    const detail = [neighbour.label, ...neighbour.kinds, neighbour.caption].filter(Boolean).join(" · ");
    const x = place.x + 14 * side, room = side > 0 ? width - x : x;
    const anchor = { x, "text-anchor": side > 0 ? "start" : "end" };
    write(drawing, neighbour.name, room, { ...anchor, y: place.y + (detail ? -2 : 4) });
    if (detail) write(drawing, detail, room, { ...anchor, y: place.y + 12, class: "muted" });
  });
  drawing.append(
    svg("circle", { cx: centre.x, cy: centre.y, r: 16, class: "centre" }),
    svg("text", { x: centre.x, y: centre.y + 6, "text-anchor": "middle", class: "mark" }, "?"),
  );
  if (shown.length < degree) $("left-out").append(`, ${count(degree - shown.length)} of them left out`);
  drawing.ariaLabel = `Neighbours: ${shown.map(describe).join("; ") || "none"}`;
}

function describe({ name, caption, label, kinds, ways }) {
  return [name, caption, label, ...kinds, ...ways].filter(Boolean).join(", ");
}

function edge(from, to, { ways }) {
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
