// What a page says in passing, and what it asks before something that cannot be undone.

import { $, element } from "./dom.js";

const SHOWN_MS = 10_000;
let timer;

export const words = $("#toast")?.dataset;

export function toast(text, action) {
  const note = element("p", {}, text);
  const linger = () => (timer = setTimeout(() => (note.matches(":hover, :focus-within") ? linger() : note.remove()), SHOWN_MS));
  if (action) note.append(element("button", { onclick: () => (note.remove(), action.run()) }, action.label));
  $("#toast").replaceChildren(note);
  clearTimeout(timer);
  linger();
}

export function confirmed(question) {
  const dialog = $("#confirm");
  $("#confirm-text").textContent = question;
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise(resolve => dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes"), { once: true }));
}
