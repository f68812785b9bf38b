// The one way to choose a class: a button for each, a box that finds one, and a step that makes one.

import { button, clipped, fill, glyph, html, note, once } from "./common.js";

const DIGITS = [..."1234567890"];
const MANY = 12, MOST_NEAR = 4;

const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().trim().replace(/\s+/g, " ");
const wordsOf = (text) => plain(text).split(/[\s_/(),-]+/).filter(Boolean);

/** Whether each typed word begins a word of the class. So "art" does not find "Earth". */
function matches(label, text) {
  const words = wordsOf(label), typed = wordsOf(text);
  return plain(label).startsWith(plain(text)) || (typed.length > 0 && typed.every((start) => words.some((word) => word.startsWith(start))));
}

/** The fewest insertions, deletions, changes and swaps of letters that turn one text into another. */
function distance(one, other) {
  const rows = [[...Array(other.length + 1).keys()]];
  for (let i = 1; i <= one.length; i++) {
    rows[i] = [i];
    for (let j = 1; j <= other.length; j++) {
      const isSwap = i > 1 && j > 1 && one[i - 1] === other[j - 2] && one[i - 2] === other[j - 1];
      const changed = rows[i - 1][j - 1] + (one[i - 1] !== other[j - 1]);
      rows[i][j] = Math.min(rows[i - 1][j] + 1, rows[i][j - 1] + 1, changed, isSwap ? rows[i - 2][j - 2] + 1 : Infinity);
    }
  }
  return rows[one.length][other.length];
}

function nearSpellings(text, classes) {
  const typed = plain(text), isNumber = /^\d+$/.test(typed);
  const isNear = (label) => matches(label, text) || matches(text, label) || (!isNumber && distance(typed, plain(label)) <= typed.length / 3);
  const byDistance = (a, b) => distance(typed, plain(a)) - distance(typed, plain(b));
  return classes.filter(isNear).sort(byDistance).slice(0, MOST_NEAR);
}

/**
 * `choose` gets a class and whether it is new. `rename` gets a class and another spelling of it.
 * With `hasKeys`, the digits give the first ten classes.
 */
export function makePicker({ choose, rename, hasKeys = false }) {
  const buttons = html("div", { className: "row classes", role: "group", ariaLabel: "Classes" });
  const step = html("div", { className: "step", role: "group", ariaLabel: "Make a class", hidden: true });
  const box = html("input", { ariaLabel: "Class", maxLength: 200, autocomplete: "off", autocapitalize: "none", enterKeyHint: "go" });
  const entry = html("div", { className: "row entry" }, box, button("New class…", openStep));
  const element = html("div", { className: "picker" }, buttons, step, entry);
  const typed = () => box.value.trim().replace(/\s+/g, " ");
  let places = [], classes = [];

  /** Return the class that Enter takes: the one that is typed in full, or the only one left. */
  function match() {
    const left = classes.filter((label) => matches(label, typed()));
    const whole = left.find((label) => label === typed()) ?? left.find((label) => plain(label) === plain(typed()));
    // The class 12 is no match for 1, which may be a class of its own.
    return whole ?? (typed() && left.length === 1 && !/^\d+$/.test(typed()) ? left[0] : undefined);
  }

  function filter() {
    const best = match();
    // It keeps its height while some are hidden, so that nothing around it moves.
    buttons.style.height = typed() ? buttons.style.height || `${buttons.offsetHeight}px` : "";
    for (const one of buttons.children) {
      one.hidden = !matches(one.value, typed());
      one.classList.toggle("match", one.value === best);
    }
    [buttons.hidden, step.hidden] = [false, true];
  }

  function reset() {
    box.value = "";
    if (element.contains(document.activeElement)) document.activeElement.blur();
    filter();
  }

  const finish = (action, ...values) => () => {
    reset();
    action(...values);
  };
  const classButton = (label, key) =>
    html("button", { type: "button", value: label, ariaKeyShortcuts: key ?? null, onclick: once(finish(choose, label, false)) },
      glyph(label), clipped(label), key && html("kbd", { ariaHidden: "true" }, key));

  function openStep() {
    const text = typed();
    if (!text) return box.focus();
    const near = nearSpellings(text, classes), same = near.find((label) => label.toLowerCase() === text.toLowerCase());
    const make = same ? same !== text && button(`Rename it to “${text}”`, finish(rename, same, text))
      : button(`Make the class “${text}”`, finish(choose, text, true), { className: near.length ? "" : "primary" });
    const words = same ? "There is such a class already." : `“${text}” is no class yet.${near.length ? " Did you mean one of these?" : ""}`;
    fill(step, note(words), html("div", { className: "row" }, near.map((label) => classButton(label)), make, button("Cancel", reset)));
    [buttons.hidden, step.hidden] = [true, false];
    step.querySelector("button").focus();
    step.scrollIntoView({ block: "nearest" });
  }

  box.oninput = () => {
    filter();
    element.scrollIntoView({ block: "nearest" });
  };
  box.onkeydown = (event) => {
    if (event.isComposing || !["Enter", "ArrowDown"].includes(event.key)) return;
    event.preventDefault();
    const first = buttons.querySelector("button:not([hidden])");
    if (event.key === "ArrowDown") return first?.focus();
    if (event.repeat || !typed()) return;
    if (match() !== undefined && !event.shiftKey) finish(choose, match(), false)();
    else if (first && !event.shiftKey && !/^\d+$/.test(typed())) first.focus();
    else openStep();
  };

  // Where a name begins with a digit, a digit may be the start of typing, so none is a key.
  const keyOf = (at) => (hasKeys && !classes.some((label) => /^\d/.test(label)) ? DIGITS[at] : undefined);

  /** Show these classes, each in its place. The place of one that is gone holds null. */
  function update(newPlaces) {
    if (JSON.stringify(newPlaces) === JSON.stringify(places) && box.placeholder) return; // New buttons would lose the focus.
    [places, classes] = [newPlaces, newPlaces.filter((label) => label !== null)];
    fill(buttons, places.map((label, at) => label !== null && classButton(label, keyOf(at))));
    buttons.classList.toggle("many", classes.length > MANY);
    box.placeholder = classes.length > MANY ? `Find among ${classes.length}` : "Type a class";
    if (step.hidden) filter();
  }

  /** Take a character that was typed outside any box: a class's key, or else text for the box. */
  function type(event) {
    const at = DIGITS.indexOf(event.key), label = places[at];
    if (!box.value && label && keyOf(at)) {
      event.preventDefault();
      if (!event.repeat) finish(choose, label, false)();
      return;
    }
    box.focus(); // The character lands there.
    if (!step.hidden) box.select();
  }

  return { element, entry, box, update, reset, type };
}
