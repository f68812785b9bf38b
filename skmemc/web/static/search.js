// The box that finds nodes by their id, name or text.

import { $, aside, note } from "./common.js";
import { pagedList } from "./lists.js";

let typing = 0;
const load = pagedList($("matches"), "matches", {
  details: ({ id, name }) => name !== id && aside(id),
  around: (list, total) => (total ? list : note("No id, name or text has these words.")),
  page: 8,
  waiting: "Searching…",
});

async function search() {
  clearTimeout(typing);
  const text = $("search").value.trim();
  $("matches").hidden = !text;
  if (text) await load({ text });
}

$("search").oninput = () => {
  clearTimeout(typing);
  typing = setTimeout(search, 150);
};
$("search").onkeydown = async (event) => {
  if (!["Enter", "ArrowDown"].includes(event.key)) return;
  await search();
  if (!$("matches").hidden) $("matches").querySelector("button")?.[event.key === "Enter" ? "click" : "focus"]();
};
addEventListener("click", ({ target }) => target.closest("#search, .more") || ($("matches").hidden = true));
