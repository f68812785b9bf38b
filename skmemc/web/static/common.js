// What all views share: building elements, messages, and the look of each class.
// Text only ever enters the page as text nodes, never as markup.

export const $ = (id) => document.getElementById(id);
export const percent = (share) => `${Math.round(100 * share)}%`;
export const count = (number) => number.toLocaleString("en");
export const plural = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
export const announce = (name, detail) => document.dispatchEvent(new CustomEvent(name, { detail }));
export const listen = (name, action) => document.addEventListener(name, ({ detail }) => action(detail));

// `run` is what the server said at the start, and `own` its last word on this person: for the
// series "questions" and "audit", the classes in their places and what can be undone.
export const shared = { run: null, own: null };

/** Replace an element's children. Those that are false or null are left out. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat().filter(Boolean));
  return element;
}

/** As `fill`, but keep the children if they would look the same, and so the keyboard's focus. */
export function renew(element, ...children) {
  const fresh = fill(element.cloneNode(), ...children);
  return fresh.isEqualNode(element) ? element : fill(element, [...fresh.childNodes]);
}

export function html(tag, properties, ...children) {
  return fill(Object.assign(document.createElement(tag), properties), ...children);
}

export function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return fill(element, ...children);
}

export const note = (text) => html("p", { className: "muted" }, text);
export const clipped = (text) => html("bdi", { className: "clip", title: text }, text);
export const facts = (row) =>
  row.flatMap(([name, text]) => [html("dt", {}, name), html("dd", { dir: "auto" }, text)]);

export const aside = (text) => html("span", { className: "muted" }, text);

/** Return a click handler that neither the second half of a double click nor Space can set off again. */
export const once = (action) => (event) => {
  event.currentTarget.blur();
  if (event.detail <= 1) action();
};
export const button = (text, action, properties = {}) =>
  html("button", { type: "button", onclick: once(action), ...properties }, text);

const messages = new Map();

/** Show a message in place of the last one on its topic, or with no parts remove that one. */
export function tell(topic, ...parts) {
  const old = messages.get(topic), fresh = html("p", {}, ...parts);
  if (old?.isEqualNode(fresh)) return; // One that was dismissed stays away.
  messages.set(topic, fresh);
  old?.parentNode?.remove();
  if (!fresh.firstChild) return;
  const box = html("div", {}, fresh, button("×", () => box.remove(), { ariaLabel: "Dismiss" }));
  $("messages").append(box);
}

// A class has a shape as well as a colour, so that nobody has to tell colours apart.
const SHAPES = [
  "M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0",
  "M-4.5-4.5h9v9h-9z",
  "M0-6 6 5H-6z",
  "M0-6.5 6 0 0 6.5-6 0z",
  "M-2-6h4v4h4v4h-4v4h-4v-4h-4v-4h4z",
  "M0 6 6-5H-6z",
];

export function look(label) {
  const { places } = shared.own.audit ?? shared.own.questions, { colours } = shared.run;
  const at = places.indexOf(label ?? undefined), n = colours.length;
  if (at < 0) return { colour: "#8792a2", shape: SHAPES[0] };
  return { colour: colours[at % n], shape: SHAPES[((at % n) + Math.floor(at / n)) % 6] };
}

export function marker(label, transform = "") {
  const { colour, shape } = look(label);
  return svg("path", { d: shape, fill: colour, transform });
}

export const glyph = (label) =>
  svg("svg", { class: "glyph", viewBox: "-7 -7 14 14", "aria-hidden": true }, marker(label));
export const tag = (label) => html("span", { className: "tag" }, glyph(label), clipped(label));

/** A class's name above a bar that is filled from `start` to `end`. */
export function bar(label, end, text, start = 0) {
  const filled = html("div"), background = look(label).colour;
  Object.assign(filled.style, { left: `${100 * start}%`, width: `${100 * (end - start)}%`, background });
  return html("div", { className: "bar" }, glyph(label), clipped(label),
    html("span", { className: "muted" }, text), html("div", { className: "track" }, filled));
}
