// The page that imports a statement: a file, perhaps a question, a preview, and then the import itself.

import { signedRequest } from "./api.js";
import { $, element } from "./dom.js";
import { confirmed } from "./notices.js";

const page = $(".files");
const { locale, currency, limit } = page.dataset;
const POLL_MS = 700;
const AT_WORK = ["running", "undoing"];

let file, answers, previewed, pastTimer;
let reading = 0; // counts the previews asked for, so that a late one is dropped
let pastCount = 10;

function say(key, values = {}) {
  const text = $(`#wording [data-key="${key}"]`)?.textContent;
  const shown = value => (typeof value === "number" ? value.toLocaleString(locale) : value);
  return text?.replace(/{(\w+)}/g, (_, name) => shown(values[name]));
}

const button = (className, label, onclick) => element("button", { className, onclick, type: "button" }, label);

function item(title, note, ...rest) {
  return element("li", {}, element("span", {}, element("bdi", { title }, title), element("small", {}, note)), ...rest);
}

function money(amount, code) {
  const decimals = amount.split(".")[1]?.length ?? 0;
  const options = { style: "currency", currency: code, signDisplay: "never", minimumFractionDigits: decimals };
  return new Intl.NumberFormat(locale, { ...options, currencyDisplay: code === currency ? "narrowSymbol" : "code" }).format(amount);
}

const dayFormat = new Intl.DateTimeFormat(locale, { day: "numeric", month: "short", year: "numeric", timeZone: "UTC" });
const day = iso => dayFormat.format(new Date(iso));
const period = ({ first_date, last_date }) => (first_date ? `${day(first_date)} – ${day(last_date)}` : "");

function show(...ids) {
  for (const id of ["choose", "working", "question", "preview", "done"]) $(`#${id}`).hidden = !ids.includes(id);
  $("#failure").textContent = "";
  $(`#${ids[0]}`).focus();
}

function work(text, done, total) {
  if ($("#working").hidden) show("working");
  $("#working p").textContent = text;
  if (total) $("#working progress").value = done / total;
  else $("#working progress").removeAttribute("value");
}

function fail(error) {
  $("#failure").textContent = say(`refusal.${error.details?.reason}`) ?? error.message;
}

function startOver() {
  file = answers = previewed = null;
  $("#drop input").value = $("#question input").value = "";
  show("choose");
}

// From the file to its preview

function choose(chosen) {
  if (!chosen) return;
  [file, answers] = [chosen, {}];
  if (file.size <= limit) return read();
  startOver();
  fail({ details: { reason: "too_large" } });
}

async function read(more = {}) {
  const form = new FormData();
  const mine = ++reading;
  for (const [name, value] of Object.entries({ ...Object.assign(answers, more), file })) form.append(name, value);
  work(say("reading", { name: file.name }));
  try {
    const preview = await signedRequest("/api/imports?dry_run=1&rows=0", form);
    const stored = await signedRequest(`/api/imports/${preview.id}`);
    if (mine === reading) showPreview(stored);
  } catch (error) {
    if (mine !== reading) return;
    const details = error.details ?? {};
    const cause = details.reason === "wrong_currency" || details.field === "currency" ? "currency" : details.cause;
    if (say(`ask.${cause}`)) return ask(cause, details);
    startOver();
    fail(error);
  }
}

function ask(cause, { options = [], example = "", is_wrong }) {
  const input = $("#question input");
  const isTyped = ["password", "currency", "year"].includes(cause);
  const title = say(`ask.${cause}`, { example });
  $("#question h2").textContent = title;
  $("#question .quiet").textContent = say(is_wrong ? "why.wrong_password" : `why.${cause}`, { example });
  const type = { password: "password", year: "number" }[cause] ?? "text";
  Object.assign(input, { type, name: cause, hidden: !isTyped, value: isTyped ? (options[0] ?? "") : "", ariaLabel: title });
  if (cause === "date_order" && !options.length) options = ["dmy", "mdy"];
  const choices = options.map(option => button("primary", labelOf(option, example), () => read({ [cause]: option })));
  $("#question .options").replaceChildren(...(isTyped ? [element("button", { className: "primary" }, say("continue"))] : choices));
  show("question");
  input.focus();
}

// An order is shown as the date that it makes of the example.
function labelOf(option, example) {
  const parts = Object.fromEntries(example.split("/").map((part, index) => [option[index], Number(part)]));
  if (!/^[dmy]{3}$/.test(option) || !(parts.m <= 12 && parts.d <= 31)) return say(`option.${option}`);
  const year = parts.y === undefined ? undefined : "numeric";
  const date = new Date(parts.y > 99 ? parts.y : 2000 + (parts.y ?? 0), parts.m - 1, parts.d);
  return date.toLocaleDateString(locale, { day: "numeric", month: "long", year });
}

function showPreview(preview) {
  previewed = preview;
  const { sample, total, skipped, skipped_count, imported, matched } = preview;
  $("#preview h2").textContent = preview.file_name;
  $("#preview .period").textContent = period(preview);
  for (const cell of document.querySelectorAll("[data-count]")) {
    cell.textContent = preview[cell.dataset.count].toLocaleString(locale);
  }
  for (const cell of document.querySelectorAll("[data-total]")) {
    cell.textContent = preview.totals.map(each => money(each[cell.dataset.total], each.currency)).join("\n");
  }
  $(".warnings").replaceChildren(...preview.warnings.map(warningItem));
  $(".account").hidden = preview.accounts.length !== 1;
  $(".account input").value = preview.accounts[0] ?? "";
  $("#preview .rows").replaceChildren(...sample.map(rowItem));
  $(".more").textContent = total > sample.length ? say("more", { count: total - sample.length }) : "";
  $("#preview details").hidden = !skipped_count;
  $("#preview summary").textContent = say("left_out", { count: skipped_count });
  $("#preview details ul").replaceChildren(
    ...skipped.map(each => element("li", {}, `${say("line", each)}, ${say(`skipped.${each.reason}`)}: ${each.text}`)),
  );
  const label = preview.format === "tally" ? "confirm_own" : imported ? "confirm" : matched ? "confirm_matched" : "nothing_new";
  Object.assign($("#preview .actions .primary"), { textContent: say(label, { count: imported }), disabled: label === "nothing_new" });
  show("preview");
}

function warningItem(warning) {
  const made = element("li", {}, say(`warning.${warning.code}`, warning));
  const swap = () => read({ date_order: warning.order === "dmy" ? "mdy" : "dmy" });
  if (warning.code === "date_order_assumed") made.append(button("plain", say("swap_dates"), swap));
  return made;
}

function rowItem(row) {
  const known = say(`outcome.${row.outcome}`);
  const [className, sign] = row.amount.startsWith("-") ? ["amount", "−"] : ["amount in", "+"];
  const amount = element("span", { className }, sign, money(row.amount, row.currency));
  const made = item(row.merchant, [day(row.date), known].filter(Boolean).join(" · "), amount);
  made.classList.toggle("known", Boolean(known));
  return made;
}

// Importing, and what was imported before

async function confirmImport() {
  const path = `/api/imports/${previewed.id}`;
  work(say("running", previewed), 0, previewed.total);
  try {
    let state = await signedRequest(`${path}/confirm?wait=0`, {});
    while (AT_WORK.includes(state.status)) {
      await new Promise(resolve => setTimeout(resolve, POLL_MS));
      state = await signedRequest(path);
      work(say("running", state), state.processed, state.total);
    }
    startOver();
    if (state.status === "done") showDone(state);
  } catch (error) {
    show("preview");
    fail(error);
  }
  await listPast();
}

function showDone({ id, imported, subscriptions }) {
  $("#done h2").textContent = say("done", { count: imported });
  $("#done .quiet").hidden = !subscriptions.length;
  const offers = subscriptions.map((offer, position) => {
    const add = button("plain", say("subscribe"), () =>
      signedRequest(`/api/imports/${id}/subscriptions/${position}`, {}).then(
        () => Object.assign(add, { textContent: say("subscribed"), disabled: true }),
        fail,
      ),
    );
    return item(offer.name, money(offer.amount, offer.currency), add);
  });
  $("#done .rows").replaceChildren(...offers);
  show("done", "choose");
}

async function listPast() {
  clearTimeout(pastTimer);
  try {
    const { results, next } = await signedRequest(`/api/imports?limit=${pastCount}`);
    $("#past").hidden = !results.length;
    $("#past > button").hidden = !next;
    $("#past .rows").replaceChildren(...results.map(pastItem));
    if (results.some(each => AT_WORK.includes(each.status))) pastTimer = setTimeout(listPast, 2 * POLL_MS);
  } catch (error) {
    fail(error);
  }
}

function pastItem(past) {
  const path = `/api/imports/${past.id}`;
  const facts = { name: past.file_name, count: past.imported };
  const undo = async () => {
    if (!(await confirmed(say("undo_sure", facts)))) return;
    $("#done").hidden = true;
    signedRequest(`${path}?wait=0`, undefined, "DELETE").then(listPast, fail);
  };
  const retry = () => signedRequest(`${path}/confirm?wait=0`, {}).then(listPast, fail);
  const note = [say(`status.${past.status}`, facts), ...past.accounts, period(past)].filter(Boolean).join(" · ");
  const made = item(past.file_name, note);
  if (past.status === "failed") made.append(button("plain", say("retry"), retry));
  if (!past.status.startsWith("undo")) made.append(button("plain", say("undo"), undo));
  return made;
}

$("#drop input").onchange = event => choose(event.target.files[0]);
document.ondragover = event => {
  event.preventDefault();
  page.classList.add("dragging");
};
document.ondragleave = () => page.classList.remove("dragging");
document.ondrop = event => {
  event.preventDefault();
  page.classList.remove("dragging");
  if ($("#working").hidden) choose(event.dataTransfer.files[0]);
};
$("#question").onsubmit = event => {
  event.preventDefault();
  const { name, value } = $("#question input");
  read({ [name]: value });
};
$("#question").onreset = $("#preview .actions .plain").onclick = startOver;
$("#preview .actions .primary").onclick = confirmImport;
$(".account input").onchange = event => read({ account: event.target.value.trim() });
$("#past > button").onclick = () => {
  pastCount += 20;
  listPast();
};
// A download cannot renew the sign-in by itself.
for (const link of document.querySelectorAll(".exports a")) {
  link.onclick = event => {
    event.preventDefault();
    signedRequest("/api/imports?limit=1").then(() => location.assign(link.href), fail);
  };
}
listPast();
