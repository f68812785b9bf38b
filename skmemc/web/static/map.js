// The map: a mark for each node in its class's shape and colour, fainter where the model doubts.

import { $, clipped, count, fill, glyph, listen, look } from "./common.js";
import { inspect } from "./inspector.js";
import { call } from "./server.js";

const canvas = $("canvas"), pen = canvas.getContext("2d");
const MANY_CLASSES = 8;
let map = null, chosen = null, isChosenShown = false, drag = null, frame = 0;
let view = { zoom: 1, x: 0, y: 0 };

export async function showMap() {
  if (!map) fill($("map-note"), "Laying out the map…");
  map = await call("map");
  if (chosen && !isChosenShown) bringIntoView();
  redraw();
}

/** Return the function from a node's number to its pixel. Positions run from -1 to 1. */
function projection() {
  const { clientWidth: width, clientHeight: height } = canvas;
  const [across, down] = [(width / 2 - 16) * view.zoom, (height / 2 - 16) * view.zoom];
  return (at) => [width / 2 + view.x + across * map.x[at], height / 2 + view.y - down * map.y[at]];
}

function describe() {
  const isSample = map.ids.length < map.nodes;
  fill($("map-note"),
    isSample && `A sample of ${count(map.ids.length)} of the ${count(map.nodes)} nodes`,
    isSample && (chosen && !map.ids.includes(chosen.id) ? ", without the chosen one. " : ". "),
    "Nodes that the model sees as alike lie together. ",
    "Faint marks are in doubt, outlined ones were given. Click one to see why.");
}

function redraw() {
  cancelAnimationFrame(frame);
  if (map) frame = requestAnimationFrame(draw);
}

function draw() {
  describe();
  const ratio = devicePixelRatio, place = projection(), style = getComputedStyle(canvas);
  [canvas.width, canvas.height] = [canvas.clientWidth * ratio, canvas.clientHeight * ratio];
  const looks = [...map.classes, null].map(look).map(({ colour, shape }) => [colour, new Path2D(shape)]);
  const room = Math.sqrt((canvas.clientWidth * canvas.clientHeight * view.zoom) / map.ids.length);
  const size = Math.min(1.2, Math.max(0.25, room / 26));
  const stressDoubt = $("doubt").checked;

  function stamp(at, scale, alpha) {
    const [colour, path] = looks.at(map.label[at]), [x, y] = place(at);
    pen.setTransform(ratio * scale, 0, 0, ratio * scale, ratio * x, ratio * y);
    Object.assign(pen, { fillStyle: colour, globalAlpha: alpha }).fill(path);
    return path;
  }

  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  Object.assign(pen, { strokeStyle: style.getPropertyValue("--edge"), globalAlpha: Math.min(0.6, 0.02 + 80 / map.edges.length) });
  for (const [from, to] of map.edges) {
    pen.beginPath();
    pen.moveTo(...place(from));
    pen.lineTo(...place(to));
    pen.stroke();
  }
  map.doubt.forEach((doubt, at) => stamp(at, size, stressDoubt ? Math.min(1, 0.04 + 2 * doubt ** 2) : 0.9 - 0.8 * doubt));
  Object.assign(pen, { strokeStyle: style.color, lineWidth: 1.5 });
  const larger = map.given.length < 500 ? Math.max(size, 0.8) : size;
  for (const at of map.given) pen.stroke(stamp(at, larger, stressDoubt ? 0.3 : 1));

  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  drawNames(place, style);
}

/** Name the chosen node, and then the classes from the largest down, wherever there is room. */
function drawNames(place, style) {
  const areMany = map.classes.length > MANY_CLASSES, taken = [];
  const font = `600 ${areMany ? 11 : 14}px ${style.fontFamily}`;
  Object.assign(pen, { globalAlpha: 1, font, textAlign: "center", lineJoin: "round" });
  function write(text, x, y) {
    const half = Math.min(pen.measureText(text).width, 240) / 2;
    if (x > 0 && x < canvas.clientWidth) x = Math.min(Math.max(x, half), canvas.clientWidth - half);
    if (taken.some((other) => Math.abs(other.x - x) < other.half + half && Math.abs(other.y - y) < 14)) return;
    taken.push({ x, y, half });
    Object.assign(pen, { strokeStyle: style.getPropertyValue("--card"), lineWidth: 5 }).strokeText(text, x, y, 240);
    Object.assign(pen, { fillStyle: style.color }).fillText(text, x, y, 240);
  }
  const at = map.ids.indexOf(chosen?.id);
  if (at >= 0) {
    const [x, y] = place(at);
    pen.beginPath();
    pen.arc(x, y, 11, 0, 2 * Math.PI);
    Object.assign(pen, { strokeStyle: style.color, lineWidth: 2.5 }).stroke();
    write(chosen.name, x, y < 32 ? y + 28 : y - 18);
  }
  const quantile = (values, share) => values.sort((a, b) => a - b)[Math.floor(values.length * share)];
  const members = map.classes.map((name) => ({ name, places: [] }));
  map.label.forEach((label, at) => members[label]?.places.push(place(at)));
  members.sort((a, b) => b.places.length - a.places.length);
  for (const { name, places } of members.filter(({ places }) => places.length)) {
    const xs = places.map(([x]) => x), ys = places.map(([, y]) => y);
    // A small class would vanish under its name.
    write(name, quantile(xs, 0.5), areMany || places.length < 30 ? quantile(ys, 0.2) - 9 : quantile(ys, 0.5));
  }
}

/** Zoom about a point, which is given from the canvas's centre. */
function zoomBy(factor, x = 0, y = 0) {
  const zoom = Math.min(40, Math.max(1, view.zoom * factor)), change = zoom / view.zoom;
  view = zoom === 1 ? { zoom, x: 0, y: 0 } : { zoom, x: x + (view.x - x) * change, y: y + (view.y - y) * change };
  redraw();
}

/** Centre the map on the chosen node, if that lies outside it. */
function bringIntoView() {
  const at = map.ids.indexOf(chosen.id), { clientWidth: width, clientHeight: height } = canvas;
  isChosenShown = width > 0;
  if (at < 0 || !isChosenShown) return;
  const [x, y] = projection()(at);
  if (x < 8 || y < 8 || x > width - 8 || y > height - 8) moveBy(width / 2 - x, height / 2 - y);
}

function moveBy(x, y) {
  view = { ...view, x: view.x + x, y: view.y + y };
  redraw();
}

/** Return the number of the node under the pointer, or -1. */
function nodeAt({ offsetX, offsetY }) {
  const place = projection();
  let nearest = -1, least = 20 ** 2;
  map?.ids.forEach((_, at) => {
    const [x, y] = place(at), square = (x - offsetX) ** 2 + (y - offsetY) ** 2;
    if (square < least) [nearest, least] = [at, square];
  });
  return nearest;
}

function showName(event) {
  const at = nodeAt(event), tip = $("tip");
  tip.hidden = at < 0;
  if (at < 0) return;
  fill(tip, glyph(map.classes[map.label[at]]), clipped(map.names[at]));
  const left = Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 20);
  Object.assign(tip.style, { left: `${left}px`, top: `${event.clientY + 14}px` });
}

canvas.onpointerdown = (event) => {
  drag = { x: event.clientX, y: event.clientY, way: 0 };
  canvas.setPointerCapture(event.pointerId);
};
canvas.onpointermove = (event) => {
  if (!drag) return showName(event);
  const { clientX: x, clientY: y } = event;
  if (view.zoom > 1) moveBy(x - drag.x, y - drag.y);
  drag = { x, y, way: drag.way + Math.hypot(x - drag.x, y - drag.y) };
};
canvas.onpointerup = (event) => drag?.way < 5 && nodeAt(event) >= 0 && inspect(map.ids[nodeAt(event)]);
canvas.onpointerleave = () => ($("tip").hidden = true);
canvas.onlostpointercapture = () => (drag = null);
canvas.onwheel = (event) => {
  event.preventDefault();
  zoomBy(event.deltaY < 0 ? 1.2 : 1 / 1.2, event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2);
};
canvas.onkeydown = (event) => {
  const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
  if (!step) return;
  event.preventDefault();
  moveBy(...step);
};
$("zoom-in").onclick = () => zoomBy(1.6);
$("zoom-out").onclick = () => zoomBy(1 / 1.6);
$("doubt").onchange = redraw;
addEventListener("resize", redraw);
listen("inspected", (node) => {
  if (node?.id !== chosen?.id) isChosenShown = false;
  chosen = node;
  if (chosen && map && !isChosenShown) bringIntoView();
  redraw();
});
