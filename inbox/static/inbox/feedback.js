// The feedback form. It is built here from the tools' fields, so that it opens with no wait.

import { element, request } from "./server.js";

const ENTRY_TOOL = "register_transaction";
const SAME_FIELD = { posted_at: "date_iso", date_iso: "posted_at", amount: "amount_minor" };

export const form = document.getElementById("feedback");
const calls = form.querySelector(".calls");
let tools = {}, categories = {}, asRead, shownReply;

let loading;
export function load() {
  loading ??= request(document.getElementById("inbox").dataset.tools).then(
    catalogue => {
      ({ tools, categories } = catalogue);
      const options = (id, pairs) => document.getElementById(id).append(...pairs.map(([value, label]) => element("option", { value, label })));
      options("known-tools", Object.entries(tools).map(([name, tool]) => [name, tool.description]));
      options("known-categories", Object.entries(categories).map(([key, names]) => [key, names[0]]));
    },
    error => {
      loading = null;
      throw error;
    },
  );
  return loading;
}

function flattened(value, path = "") {
  const isPlainList = Array.isArray(value) && value.every(each => typeof each !== "object");
  if (value === null || typeof value !== "object" || isPlainList) return { [path]: [value ?? ""].flat().join(", ") };
  return Object.assign({}, ...Object.entries(value).map(([key, each]) => flattened(each, path ? `${path}.${key}` : key)));
}

function control({ path, label, kind, choices, is_main, help }, value = "") {
  const input = choices.length
    ? element("select", {}, ...["", ...choices].map(choice => new Option(choice.toLowerCase().replaceAll("_", " "), choice)))
    : element("input", { type: "text", autocomplete: "off", placeholder: kind === "date" ? "YYYY-MM-DD, or -1" : "" });
  Object.assign(input, { value, title: help });
  Object.assign(input.dataset, { path, kind, was: value });
  input.setAttribute("aria-label", label);
  if (kind === "category") input.setAttribute("list", "known-categories");
  return element("label", { className: is_main || value ? "" : "spare" }, label, input);
}

function addCall(name, values = {}) {
  const tool = element("input", { type: "text", value: name, autocomplete: "off" });
  Object.assign(tool.dataset, { kind: "tool", was: name });
  tool.setAttribute("list", "known-tools");
  const edit = (what, label) => {
    const button = element("button", { type: "button" }, label);
    button.dataset.edit = what;
    return button;
  };
  const edits = element("span", { className: "edits" }, edit("whole", "All fields"), edit("remove", "Remove"));
  const call = calls.appendChild(element("div", { className: "call fields" }, element("label", {}, "tool", tool), edits));
  drawFields(call, values);
  return call;
}

function drawFields(call, values) {
  const name = call.querySelector("input").value.trim();
  if (!Object.hasOwn(tools, name) || call.dataset.name === name) return;
  call.dataset.name = name;
  for (const input of call.querySelectorAll("[data-path]")) input.parentElement.remove();
  const bare = path => path.replace(/^patch\./, "");
  const known = Object.fromEntries(Object.entries(values).map(([path, value]) => [bare(path), value]));
  call.querySelector(".edits").before(...tools[name].fields.map(field => control(field, known[bare(field.path)])));
}

function valuesOf(call) {
  return Object.fromEntries([...call.querySelectorAll("[data-path]")].map(input => [input.dataset.path, input.value.trim()]));
}

function reading() {
  return JSON.stringify({ calls: [...calls.children].map(call => ({ name: call.querySelector("input").value.trim(), fields: valuesOf(call) })) });
}

function show(shown) {
  calls.replaceChildren();
  for (const call of shown) addCall(call.name, flattened(call.arguments));
}

function inputFor(field) {
  const paths = [field, SAME_FIELD[field]].flatMap(name => [name, `patch.${name}`]);
  const inputs = paths.flatMap(path => [...calls.querySelectorAll(`[data-path="${path}"]`)]);
  // Of several entries in one message, the unfiled one is the likeliest to be wrong.
  return inputs.find(input => input.dataset.kind === "category" && input.value.startsWith("other")) ?? inputs[0];
}

// Fill the form for a reply, from the reviewer's earlier feedback or else from the trace.
export function prepare(line) {
  const { read, given } = JSON.parse(line.dataset.form);
  show(read);
  asRead = reading();
  if (given?.right_calls) show(given.right_calls);
  shownReply = line.querySelector(".text").textContent;
  form.dataset.reply = line.dataset.id;
  form.elements.rating.value = "bad";
  form.elements.reason.value = given?.right_calls ? "" : (given?.reason ?? "");
  for (const name of ["note", "better_reply"]) form.elements[name].value = given?.[name] ?? "";
  const asked = line.previousElementSibling?.matches(".user") ? line.previousElementSibling : line;
  form.querySelector(".quoted").textContent = `“${asked.querySelector(".text").textContent}”`;
  form.querySelector(".fault").textContent = "";
}

// `field` is an argument's name, "tool", or nothing for whatever is most often wrong.
export function open(field) {
  form.hidden = false;
  if (field && field !== "tool" && !inputFor(field)) {
    // Asking for the category of something that was not read as an entry says that it was one.
    const values = calls.firstElementChild ? valuesOf(calls.firstElementChild) : {};
    calls.replaceChildren();
    addCall(ENTRY_TOOL, values);
  }
  if (field === "tool" && !calls.firstElementChild) addCall("");
  const input = field === "tool" ? calls.querySelector("input") : (inputFor(field ?? "category") ?? form.elements.reason);
  input.closest("label").classList.remove("spare");
  input.focus();
  input.select?.();
}

export function writeNothing() {
  calls.replaceChildren();
  asRead = null;
}

export function fields() {
  for (const input of calls.querySelectorAll("[data-kind=date]")) input.value = dateMeant(input.value.trim(), input.dataset.was);
  const given = Object.fromEntries(new FormData(form));
  if (given.better_reply === shownReply) given.better_reply = "";
  return reading() === asRead ? given : { ...given, reading: reading() };
}

// "-1" is the day before the one that Tally read, and "12" the 12th of that month.
function dateMeant(typed, was) {
  const day = new Date(was);
  if (!/^[+-]?\d{1,2}$/.test(typed) || isNaN(day)) return typed;
  if (!/^[+-]/.test(typed)) return was.slice(0, 8) + typed.padStart(2, "0");
  day.setUTCDate(day.getUTCDate() + Number(typed));
  return day.toISOString().slice(0, 10);
}

// Typing "tra" leaves "tra[nsport]", so Enter can follow at once.
function complete(input) {
  const words = { tool: [ENTRY_TOOL, ...Object.keys(tools)], category: [...Object.keys(categories), ...Object.values(categories).flat()] };
  const typed = input.value.toLowerCase();
  const fitting = (words[input.dataset.kind] ?? []).filter(word => word.toLowerCase().startsWith(typed));
  if (!typed || !fitting.length || input.selectionEnd < typed.length) return;
  input.value = fitting.find(word => word.length === typed.length) ?? fitting[0];
  input.setSelectionRange(typed.length, input.value.length);
}

calls.addEventListener("input", ({ target, inputType }) => {
  if (inputType === "insertText") complete(target);
  target.classList.toggle("changed", target.value !== target.dataset.was);
  const call = target.closest(".call");
  // The tools that are passed while a name is being typed must not lose what the first one held.
  if (target.dataset.kind === "tool") drawFields(call, (call.held = { ...call.held, ...valuesOf(call) }));
});

form.elements.better_reply.addEventListener("focus", ({ target }) => {
  if (target.value) return;
  target.value = shownReply;
  target.select();
});

form.addEventListener("click", ({ target }) => {
  const edits = {
    add: () => addCall(ENTRY_TOOL).querySelector("[data-path]").focus(),
    nothing: writeNothing,
    whole: () => target.closest(".call").classList.toggle("whole"),
    remove: () => target.closest(".call").remove(),
  };
  edits[target.dataset.edit]?.();
  if (!form.hidden && !form.contains(document.activeElement)) form.elements.note.focus();
});
