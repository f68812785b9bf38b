// Who is answering. A browser without a name is a person of its own, until it gives one.

import { $, fill, listen, shared, tell } from "./common.js";
import { act } from "./outbox.js";
import { name, setName } from "./server.js";

/** Go on under this name, with all that was done as `was`, where "" is this browser's own. */
function become(newName, was) {
  setName(newName);
  return act({ type: "name", was });
}

/** Show a dialog, and return the value of the button that closed it. */
function open(dialog) {
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue)));
}

/** Get a name if the server needs one. */
export async function welcome() {
  while (shared.run.needsName && !name()) {
    if (await open($("welcome"))) setName($("newcomer").value.trim());
  }
  setName(name()); // This renews the cookie.
  $("person").value = name();
}

// The name may have been given on another server's page, after answers without one on this.
export const claimUnnamedWork = () => name() && become(name(), "");

$("person").onchange = async () => {
  const old = name(), typed = $("person").value.trim();
  $("person").blur();
  if (typed === old || (!typed && shared.run.needsName)) return void ($("person").value = old);
  if (!old || !typed) return become(typed, "");
  fill($("same-person"), `I am ${old}, under a new name`);
  const choice = await open($("handover"));
  if (choice) become(typed, choice === "same" ? old : typed);
  else $("person").value = old;
};

listen("own", () => {
  const { person, isShared } = shared.own;
  if (document.activeElement !== $("person") && !$("handover").open) $("person").value = name() && person;
  $("person").title = `You are answering as ${person}`;
  tell("twin", isShared && `Another browser is open as ${person}. You share your questions and your undo. If that is someone else, give another name.`);
});
