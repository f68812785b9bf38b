// The keyboard. No letter is a shortcut: each goes to the class box, or else to the search.

import { $ } from "./common.js";
import { picker as inspectorPicker } from "./inspector.js";
import { keys as question } from "./question.js";

/** `undoElsewhere` takes back the last change in the views that have no question. */
export function listenToKeys(undoElsewhere) {
  addEventListener("keydown", (event) => {
    if (document.querySelector("dialog[open]")) return;
    const isAsked = !$("question").hidden, { key, target } = event;
    const picker = isAsked ? question.picker : !$("correction").hidden && inspectorPicker;
    const isInBox = target.matches("input:not([type=checkbox]), select");
    const isTyping = isInBox && (target !== picker.box || target.value !== "");
    // Some keyboards make characters with AltGr, which reads as Ctrl and Alt.
    const isCommand = event.metaKey || (event.ctrlKey && !event.altKey);
    const run = (action) => {
      event.preventDefault();
      if (!event.repeat) action(); // A key that is held must not act on one question after another.
    };

    if (key === "Escape") {
      if (picker) picker.reset();
      $("matches").hidden = true;
      document.activeElement.blur();
    } else if (key === "Enter" && event.repeat) event.preventDefault();
    else if (isTyping) return;
    else if (isCommand) {
      if (key.toLowerCase() === "z" && !event.shiftKey) run(isAsked ? question.undo : undoElsewhere);
    } else if (key === "ArrowRight") {
      if (isAsked && !event.altKey && !event.shiftKey && !picker.box.value) run(question.skip);
    } else if (isInBox) return;
    else if (key === "/") run(openSearch);
    else if (key === "=" && isAsked) run(question.reveal);
    else if (/^\S$/u.test(key) || ["Dead", "Process"].includes(key)) {
      if (picker) picker.type(event);
      else if (!$("map-view").hidden) $("search").focus();
    }
  });
}

function openSearch() {
  location.hash = "#map";
  $("map-view").hidden = false;
  $("search").select();
  $("search").focus();
}
