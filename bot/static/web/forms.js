// Sends a form or a button that has `data-api` as JSON, and shows what came of it.
// docs/architecture/developing.md lists the attributes.

import { readAmount } from "./amounts.js";
import { ApiError, signedRequest } from "./api.js";
import { $, newId, on } from "./dom.js";
import { confirmed, toast, words } from "./notices.js";
import { redraw } from "./redraw.js";

const DECLINED = Symbol();
const keys = new WeakMap(); // of each sender's request that got no answer, so that trying again writes nothing twice

function amountOf(field) {
  const places = Number(field.form.elements.currency?.selectedOptions[0].dataset.places ?? field.dataset.places);
  const read = readAmount(field.value, places, document.body.dataset.locale);
  const refuse = message => new ApiError(400, { message, details: { field: field.name } });
  if (!read) throw refuse(/^[\s$-]*\d[\d.,]*\s*$/.test(field.value) ? words.misplacedMark : words.notAnAmount);
  if (read.fraction.length > places) throw refuse(words.tooPrecise);
  if (field.dataset.as === "typed") return field.value;
  if (field.dataset.as === "decimal") return read.sign + read.whole + (read.fraction && `.${read.fraction}`);
  const minor = Number(read.sign + read.whole + read.fraction.padEnd(places, "0"));
  if (!Number.isSafeInteger(minor)) throw refuse(words.notAnAmount);
  return "negated" in field.dataset ? 0 - minor : minor;
}

function valueOf(field) {
  const { as } = field.dataset;
  if (as === "flag") return field.value === "true";
  if (as === "member") return field.checked ? Number(field.value) : undefined;
  if (field.type === "checkbox") return field.checked;
  if (as === "list") return field.value.split(",").map(item => item.trim()).filter(Boolean);
  if (!field.value.trim() && "emptyIs" in field.dataset) return Number(field.dataset.emptyIs);
  if (!field.value.trim()) return "clearable" in field.dataset ? null : "blank" in field.dataset ? "" : undefined;
  if (["minor", "decimal", "typed"].includes(as)) return amountOf(field);
  return as === "number" || ["number", "range"].includes(field.type) ? Number(field.value) : field.value;
}

function isChanged(field) {
  const companion = field.form.elements[field.dataset.sentWith ?? (field.dataset.places && "currency")];
  if (companion && isChanged(companion)) return true;
  if (["checkbox", "radio"].includes(field.type)) return field.checked !== field.defaultChecked;
  if (field.options) return field.selectedIndex !== Math.max(0, [...field.options].findIndex(option => option.defaultSelected));
  return field.type === "hidden" || field.value !== field.defaultValue;
}

// A PATCH has only what was changed, so that it never restates a balance or undoes someone else's edit.
function bodyOf(form, onlyChanged = false) {
  const body = {};
  for (const field of form.elements) {
    const isUnchosen = field.type === "radio" && !field.checked;
    if (!field.name || field.matches(":disabled, [data-unsent]") || isUnchosen || (onlyChanged && !isChanged(field))) continue;
    const value = valueOf(field);
    if (value === undefined) continue;
    const path = field.name.split(".");
    const name = path.pop();
    const holder = path.reduce((outer, step, at) => (outer[step] ??= /^\d+$/.test(path[at + 1] ?? name) ? [] : {}), body);
    holder[name] = value;
    // A bank and a card may share a name.
    const kind = field.selectedOptions?.[0].dataset.kind;
    if (kind) holder[`${name}_kind`] = kind;
  }
  return JSON.parse(JSON.stringify(body, (_, value) => (Array.isArray(value) ? value.flat(0) : value))); // with no gaps
}

function showError(sender, error) {
  const place = $(".error", sender.closest("form") ?? sender);
  if (place) place.textContent = error.message;
  else toast(error.message);
  if (sender.matches("[data-at-once]")) return sender.reset(); // or it would show what was not saved
  const field = [...(sender.elements ?? [])].find(({ name, disabled }) => name && !disabled && [error.details?.path, error.field].includes(name));
  field?.setAttribute("aria-invalid", "true");
  field?.dispatchEvent(new Event("refused", { bubbles: true }));
  field?.closest("details")?.setAttribute("open", "");
  field?.focus();
}

function clearErrors(sender) {
  for (const field of sender.elements ?? []) field.removeAttribute("aria-invalid");
  $(".error", sender)?.replaceChildren();
}

// Whether its amounts can be read. If not, the form says which one.
export function isReadable(form) {
  clearErrors(form);
  try {
    return Boolean(bodyOf(form));
  } catch (error) {
    showError(form, error);
    return false;
  }
}

async function undo(batch_id) {
  await signedRequest("/api/tools/undo_last_change", { batch_id });
  await redraw();
  toast(words.undone);
}

// A call that the server holds until its own offer is accepted.
async function agreeTo({ offer, confirmation_id }) {
  return (await confirmed(offer)) ? signedRequest(`/api/confirmations/${confirmation_id}?worded=1`, {}) : DECLINED;
}

async function send(sender) {
  const { api, then, done, confirm, body: given } = sender.dataset;
  const [method, path] = api.split(" ");
  const body = { ...JSON.parse(given ?? "{}"), ...(sender.elements && bodyOf(sender, method === "PATCH")) };
  if (method === "PATCH" && !Object.keys(body).length) return sender.reset(), finish(sender);
  if (confirm && !(await confirmed(confirm))) return;
  const request = JSON.stringify(body);
  if (keys.get(sender)?.request !== request) keys.set(sender, { request, key: newId() });
  let batch;
  const options = { key: keys.get(sender).key, onHeaders: headers => (batch = headers.get("X-Batch-ID") ?? headers.get("X-Correlation-ID")) };
  const answer = await signedRequest(path, method === "DELETE" && !sender.elements ? undefined : body, method, options).catch(error => {
    if (error.status) keys.delete(sender);
    if (error.details?.offer) return agreeTo(error.details);
    throw error;
  });
  if (answer === DECLINED) return;
  keys.delete(sender);
  sender.dispatchEvent(new CustomEvent("answered", { bubbles: true, detail: answer }));
  if (then === "stay") return;
  if (then) return then === "reload" ? location.reload() : location.assign(then);
  await finish(sender).catch(() => {}); // it was saved, whether or not the page can be drawn
  const run = () => undo(batch).catch(error => toast(error.message));
  toast(done ?? answer?.meta?.text ?? words.saved, batch && !confirm && !("final" in sender.dataset) && { label: words.undo, run });
}

function finish(sender) {
  for (const dialog of document.querySelectorAll("#main dialog[open]")) dialog.close();
  document.getElementById(sender.closest("[data-focus]")?.dataset.focus)?.focus({ preventScroll: true });
  return redraw();
}

async function submit(sender, event) {
  event.preventDefault();
  // By a double click's second half, another row's button may have taken this one's place.
  if (sender.ariaBusy || event.detail > 1) return;
  clearErrors(sender);
  sender.ariaBusy = "true";
  await send(sender).catch(error => showError(sender, error));
  sender.ariaBusy = null;
}

on("submit", "form[data-api]", submit);
on("click", "button[data-api]", submit);

// Keys change a closed list at each option that they pass, so their choice waits for Enter, or for the focus to leave.
let isKeyDown, held;
function sendHeld(form, event) {
  if (held !== form) return;
  held = null;
  event.preventDefault();
  form.requestSubmit();
}
on("keydown", "form[data-at-once]", (form, event) => {
  if (event.key === "Enter") return sendHeld(form, event);
  if (event.key === "Escape" && held) return (held = null), form.reset();
  isKeyDown = !event.altKey && ![" ", "Tab", "F4"].includes(event.key);
});
for (const type of ["keyup", "pointerdown"]) document.addEventListener(type, () => (isKeyDown = false));
on("focusout", "form[data-at-once]", sendHeld);
on("change", "form[data-at-once]", form => {
  held = isKeyDown ? form : null;
  if (!held) form.requestSubmit();
});

on("input", "#main form[data-api]:not(dialog *)", form => form.setAttribute("data-busy", ""));
on("reset", "form[data-api]", form => (form.removeAttribute("data-busy"), clearErrors(form)));
on("click", "[data-open]", opener => document.getElementById(opener.dataset.open).showModal());
on("click", "dialog [type=reset]", button => button.closest("dialog").close());

// A control with `data-when="type=A|B"` is part of its form only while that field has one of those values.
export function applyConditions(within) {
  for (const field of within.querySelectorAll("[data-when]")) {
    const [name, values] = field.dataset.when.split("=");
    const { type, checked, value } = field.form.elements[name];
    field.disabled = !values.split("|").includes(type === "checkbox" ? String(checked) : value);
    (field.closest("label") ?? field).hidden = field.disabled;
  }
}
on("change", "form", applyConditions);
on("reset", "form", form => setTimeout(applyConditions, 0, form));
document.addEventListener("redrawn", () => applyConditions(document));
applyConditions(document);
