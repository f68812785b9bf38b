// Lists of nodes. A click on one opens it in the inspector.

import { announce, aside, button, count, fill, html, note, renew } from "./common.js";
import { call } from "./server.js";

/** A node's row: its name, the cells that `details` gives, and beside them the buttons of `actions`. */
export function nodeList(nodes, details, actions = () => []) {
  return html("ul", { className: "list" }, nodes.map((node) =>
    html("li", {},
      html("button", { className: "node", value: node.id, onclick: () => announce("inspect", node.id) },
        html("span", { className: "clip" }, html("bdi", {}, node.name), node.caption && aside(` ${node.caption}`)),
        html("span", { className: "details" }, details(node))),
      actions(node))));
}

/**
 * Keep one of the server's lists in `element`, a page at a time. `around` gets the list and its
 * length, and returns the element's children. Returns the function that loads the list.
 */
export function pagedList(element, name, { details, actions, around = (list) => list, page = 10, waiting = "Loading…" }) {
  let latest = 0, wanted = page, asked = null;

  return async function load(body = {}) {
    if (JSON.stringify(body) !== asked) wanted = page;
    if (asked === null) fill(element, waiting && note(waiting));
    asked = JSON.stringify(body);
    const mine = ++latest, { items, total } = await call(`list/${name}`, { ...body, count: wanted });
    if (mine !== latest) return;
    const showMore = () => {
      wanted = 2 * wanted + page;
      load(JSON.parse(asked));
    };
    const more = items.length < total && html("p", { className: "row more" },
      aside(`${count(items.length)} of ${count(total)}`), button("Show more", showMore));
    renew(element, around([nodeList(items, details, actions), more], total));
  };
}
