// The inbox's commands and their keys. Commands run one after another, so no key has to wait for the page.

import * as conversation from "./conversation.js";
import * as feedback from "./feedback.js";
import * as list from "./list.js";
import { request, tell } from "./server.js";

const HOLD_MS = 20_000;
const AWAY_MS = 300_000; // a reviewer who has walked away stops holding the conversation

const inbox = document.getElementById("inbox");
const filters = document.getElementById("filters");
const answerForm = document.getElementById("answer");
const finished = []; // what Z can take back
let proposal; // the change that the last correction led to
let queue = Promise.resolve();
let failures = 0;
let lastActive = Date.now();
let typedAhead = null; // what is typed between a key that opens a field and its opening

function run(command) {
  const failuresSoFar = failures;
  queue = queue.then(async () => {
    try {
      // "Reviewed, next" must not follow a correction that was refused.
      if (failures === failuresSoFar) await command();
    } catch (error) {
      failures += 1;
      typedAhead = null;
      tell(error.message, { failed: true });
    }
  });
}

function closeForms() {
  for (const form of document.querySelectorAll("#dock form")) form.hidden = true;
  filters.querySelector("details").open = false;
  document.activeElement.blur();
  conversation.focus();
}

async function openRow(row) {
  if (row.dataset.id !== conversation.state()?.id) answerForm?.reset();
  feedback.form.hidden = true;
  if (answerForm) answerForm.hidden = true;
  list.highlight(row);
  await conversation.open(row.querySelector("a").getAttribute("href"), { q: filters.elements.q.defaultValue });
}

// Passes over a conversation that turns out to be another reviewer's. Gives whether it found one.
async function move(step, options) {
  for (let row; (row = await list.neighbour(step, options)); ) {
    await openRow(row);
    if (!conversation.isTaken()) return true;
  }
  return false;
}

async function finish(status) {
  const before = { ...conversation.state() };
  const now = await conversation.act("status", { status, through: before.newest });
  if (now.status !== status) return tell("Something new has just come in.");
  finished.push(before);
  if (!(await move(1, { onlyNew: before.status === "new" }))) tell("That was the last one. Reload for any that came since.");
}

async function undo() {
  const before = finished.pop();
  if (!before) return tell("There is nothing to undo.");
  await conversation.open(before.address);
  await conversation.act("status", { status: before.status, through: before.through });
}

async function correct(field) {
  await feedback.load();
  feedback.prepare(conversation.reply());
  feedback.open(field);
  conversation.choose(conversation.reply());
}

async function saveFeedback(fields, reply = conversation.reply().dataset.id) {
  const answer = await conversation.act(`feedback/${reply}`, fields);
  proposal = answer.proposal ?? proposal;
  if (answer.notice) tell(answer.notice, { link: answer.proposal });
}

async function rate(fields) {
  const { given } = JSON.parse(conversation.reply().dataset.form);
  await saveFeedback({ note: given?.note ?? "", ...fields });
}

// The form closes at once, and comes back as it was if it is refused.
function submit(form, send) {
  closeForms();
  run(async () => {
    form.querySelector(".fault").textContent = "";
    await send().catch(error => {
      form.hidden = false;
      form.querySelector(".fault").textContent = error.message;
      (form.querySelector(".changed") ?? form.querySelector("textarea")).focus();
      throw error;
    });
  });
}

function focusOn(selector) {
  const field = document.querySelector(selector);
  field.focus();
  if (field.name === "tags" && field.value) field.value += ", ";
  field.setSelectionRange(field.value.length, field.value.length);
}

// Each command's key, what it needs to be open, and whether the reviewer goes on to type.
const COMMANDS = {
  next: { key: "j", act: () => move(1) },
  previous: { key: "k", act: () => move(-1) },
  done: { key: "e", needs: conversation.state, act: () => finish("reviewed") },
  archive: { key: "y", needs: conversation.state, act: () => finish("archived") },
  reopen: { key: "u", needs: conversation.state, act: () => conversation.act("status", { status: "new", through: 0 }) },
  undo: { key: "z", act: undo },
  mark: { key: "m", needs: conversation.reply, act: () => conversation.act("status", { status: "reviewed", through: conversation.reply().dataset.id }) },
  takeOver: { key: "o", needs: conversation.isTaken, act: () => conversation.act("open", { take_over: 1 }) },
  up: { key: "arrowup", needs: conversation.reply, act: () => conversation.step(-1) },
  down: { key: "arrowdown", needs: conversation.reply, act: () => conversation.step(1) },
  trace: { key: "t", needs: conversation.reply, act: conversation.toggleTrace },
  good: { key: "g", needs: conversation.reply, act: () => rate({ rating: "good" }) },
  nothing: { key: "w", needs: conversation.reply, act: () => rate({ rating: "bad", reading: '{"calls": []}' }) },
  bad: { key: "b", needs: conversation.reply, types: true, act: () => correct() },
  category: { key: "c", needs: conversation.reply, types: true, act: () => correct("category") },
  amount: { key: "a", needs: conversation.reply, types: true, act: () => correct("amount") },
  date: { key: "d", needs: conversation.reply, types: true, act: () => correct("posted_at") },
  type: { key: "i", needs: conversation.reply, types: true, act: () => correct("type") },
  tool: { key: "s", needs: conversation.reply, types: true, act: () => correct("tool") },
  notes: { key: "n", needs: conversation.state, types: true, act: () => focusOn(".details textarea") },
  tags: { key: "l", needs: conversation.state, types: true, act: () => focusOn(".details [name=tags]") },
  answer: { key: "r", needs: () => answerForm && conversation.state(), types: true, act: () => ((answerForm.hidden = false), focusOn("#answer textarea")) },
  search: { key: "/", types: true, act: () => focusOn("#filters [name=q]") },
  filter: { key: "f", types: true, act: () => ((filters.querySelector("details").open = true), focusOn("#filter-user_identifier")) },
  select: { key: "x", act: list.toggle },
  selectAll: { key: "*", act: list.toggleAll },
  bulk: { key: ".", act: list.chooseAction },
  proposal: { key: "p", needs: () => proposal, act: () => location.assign(proposal.url) },
  help: { key: "?", act: () => document.getElementById("keys").showModal() },
  earlier: { act: conversation.showEarlier },
  latest: { act: () => conversation.open(conversation.state().address) },
  close: { act: conversation.close },
  cancel: { act: closeForms },
};

function perform({ needs = () => true, types, act }) {
  const keys = types ? (typedAhead = []) : [];
  run(async () => {
    if (needs()) await act();
    else keys.length = 0;
    if (typedAhead === keys) typedAhead = null;
    replay(keys);
  });
}

function replay(keys) {
  let choice = "";
  while (keys.length) {
    const key = keys.shift(), field = document.activeElement;
    if (key === "Escape") closeForms();
    else if (!isField(field)) commandOf(key) && perform(commandOf(key));
    else if (key === "Enter") enter(field);
    else if (field.matches("select")) {
      choice += key.toLowerCase();
      field.value = [...field.options].find(option => option.text.toLowerCase().startsWith(choice))?.value ?? field.value;
    } else document.execCommand(key === "Backspace" ? "delete" : "insertText", false, key);
    // A command in the middle may open a field of its own, to which the rest then belongs.
    if (typedAhead) return void typedAhead.push(...keys);
  }
}

const isField = node => node.matches("input:not([type=checkbox]), textarea, select");
const commandOf = key => Object.values(COMMANDS).find(command => command.key === key.toLowerCase());

// Sending to a person takes Ctrl as well, so that a new line never sends half an answer.
function enter(field, { ctrlKey, metaKey, shiftKey } = {}) {
  if (field.form === answerForm ? !(ctrlKey || metaKey) : shiftKey) return false;
  if (field.closest(".details")) conversation.focus(); // leaving the field saves it
  else field.form.requestSubmit(field.form.querySelector("button.primary"));
  return true;
}

document.addEventListener("keydown", event => {
  const { key, target } = event;
  if (event.isComposing || document.querySelector("dialog[open]")) return;
  const isPlain = !(event.ctrlKey || event.metaKey || (event.altKey && key.length > 1));
  if (typedAhead && isPlain && (key.length === 1 || ["Enter", "Escape", "Backspace"].includes(key))) typedAhead.push(key);
  else if (key === "Escape") closeForms();
  else if (isField(target)) return void (key === "Enter" && enter(target, event) && event.preventDefault());
  else if (isPlain && !event.altKey && commandOf(key) && !target.closest("#dock form")) {
    // A key that is held down must not review a whole list.
    if (!event.repeat || /^(j|k|Arrow.*)$/.test(key)) perform(commandOf(key));
  } else return;
  event.preventDefault();
});

inbox.addEventListener("click", event => {
  const { target } = event;
  const row = target.closest(".chat > a")?.parentElement;
  const command = COMMANDS[target.closest("[data-command]")?.dataset.command];
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (!target.closest(".trace")) conversation.choose(target.closest(".line.assistant"));
  if (row) run(() => openRow(row));
  if (command) perform(command);
  if (row || command) event.preventDefault();
});

inbox.addEventListener("change", ({ target }) => {
  if (!target.closest(".details")) return;
  const address = conversation.under(conversation.state().address, "details");
  run(async () => {
    list.redraw((await request(address, { [target.name]: target.value })).row);
    tell("Saved.");
  });
});

inbox.addEventListener("submit", event => {
  const form = event.target;
  if (form === feedback.form) {
    const fields = feedback.fields(), reply = form.dataset.reply;
    submit(form, () => saveFeedback(fields, reply));
  } else if (form === answerForm) {
    submit(form, () => conversation.act("answer", { text: form.elements.text.value }).then(() => form.reset()));
  } else if (!form.matches(".details")) return;
  event.preventDefault();
});

for (const type of ["keydown", "pointermove"]) document.addEventListener(type, () => (lastActive = Date.now()));

setInterval(() => {
  if (document.hidden || Date.now() - lastActive > AWAY_MS || !conversation.state()) return;
  queue = queue.then(async () => {
    const hasChanged = await conversation.hold();
    if (hasChanged && !document.activeElement.closest(".details")) await conversation.act("open", {});
  }).catch(() => {});
}, HOLD_MS);

feedback.load().catch(() => {});
if (conversation.state()) {
  list.highlight(list.find(conversation.state().id));
  conversation.settle();
  conversation.focus();
  queue = conversation.hold().catch(() => {});
} else if (matchMedia("(min-width: 761px)").matches) {
  run(() => move(1));
}
