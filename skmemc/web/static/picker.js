// A button for each class, and a box that finds a class or adds one.

import { clipped, fill, glyph, html, shared } from "./common.js";

// g, n, s and u are commands.
const KEYS = [..."1234567890abcdefhijklmopqrtvwxyzABCDEFHIJKLMOPQRTVWXYZ-=[];,."];
const MANY = 12;

/** Return each class's key. Where the classes are numbers, the key 2 must not give the class 1. */
function keysOf(classes) {
  const isNumbered = /^\d+$/.test(classes[0]);
  const free = KEYS.slice(isNumbered ? 10 : 0);
  return classes.map((label) => (isNumbered && /^\d$/.test(label) ? label : free.shift()));
}

/** Wrap a click handler, so that the second half of a double click cannot answer the next question. */
export const once = (action) => (event) => event.detail > 1 || action();

export function makePicker(choose, { withKeys = false } = {}) {
  const buttons = html("div", { className: "row classes", role: "group", ariaLabel: "Classes" });
  const box = html("input", { ariaLabel: "New class", maxLength: 200, autocomplete: "off" });
  const add = html("button", { type: "button", onclick: once(submit) }, "Add");
  const element = html("div", {}, buttons, html("div", { className: "row new-class" }, box, add));
  const typed = () => box.value.trim().toLowerCase();
  let drawn, keys;

  function pick(label) {
    box.value = "";
    box.blur();
    filter();
    choose(label);
  }

  function submit() {
    if (typed()) pick(box.value.trim());
  }

  function filter() {
    for (const button of buttons.children) button.hidden = !button.value.toLowerCase().includes(typed());
    add.disabled = !typed();
  }

  box.oninput = filter;
  box.onkeydown = (event) => {
    const shown = [...buttons.children].filter((button) => !button.hidden);
    const begun = shown.filter((button) => button.value.toLowerCase().startsWith(typed()));
    if (event.isComposing || !["Enter", "ArrowDown"].includes(event.key)) return;
    event.preventDefault();
    if (event.key === "ArrowDown") shown[0]?.focus();
    // Half a name may mean the known class or a new one, so it takes a second Enter or Add.
    else if (begun.length && !begun.some((button) => button.value.toLowerCase() === typed())) begun[0].focus();
    else submit();
  };

  function update() {
    const { classes } = shared;
    if (drawn === JSON.stringify(classes)) return; // New buttons would lose the keyboard's focus.
    drawn = JSON.stringify(classes);
    keys = withKeys ? keysOf(classes) : [];
    fill(buttons, classes.map((label, at) => {
      const key = keys[at] ?? null;
      return html("button", { value: label, ariaKeyShortcuts: key, onclick: once(() => pick(label)) },
        glyph(label), clipped(label), key && html("kbd", { ariaHidden: "true" }, key));
    }));
    buttons.classList.toggle("many", classes.length > MANY);
    const offer = classes.length > MANY ? `Find among ${classes.length}, or add` : "Find or add a class";
    box.placeholder = (classes.length ? offer : "Type this node's class") + (withKeys ? " ( n )" : "");
    filter();
  }

  update();
  const labelOf = (key) => buttons.children[keys.indexOf(key)]?.value;
  return { element, box, update, labelOf };
}
