// The list of entries: searching, editing in place, and choosing several.

import { signedRequest } from "./api.js";
import { $, on } from "./dom.js";
import { applyConditions } from "./forms.js";
import { toast, words } from "./notices.js";
import { fetchPage, redraw } from "./redraw.js";

const TYPING_MS = 250;
let typing;
let areFiltersOpen = false;
let editing; // the open editor, and the id of its row
let chosen = []; // the ids of the selected entries

// Searching

async function search() {
  const form = $("#filters");
  const query = new URLSearchParams([...new FormData(form)].filter(([, value]) => value));
  const [month, kind] = [new URLSearchParams(location.search).get("month"), form.elements.account.selectedOptions[0].dataset.kind];
  if (month && !["period", "date_from", "date_to"].some(name => query.has(name))) query.set("month", month);
  if (kind) query.set("account_kind", kind);
  history.replaceState(null, "", query.size ? `?${query}` : location.pathname);
  await redraw(["results"]).catch(error => toast(error.message));
  $("#search-status").textContent = $("#results #found, #results h2").textContent;
}

on("input", "#filters", (form, { target }) => {
  // A period and dates would contradict each other.
  if (target.name === "period") form.elements.date_from.value = form.elements.date_to.value = "";
  if (target.type === "date") form.elements.period.value = "";
  clearTimeout(typing);
  typing = setTimeout(search, TYPING_MS);
});
on("submit", "#filters", (_, event) => (event.preventDefault(), search()));

function unfoldFilters(isOpen) {
  areFiltersOpen = isOpen;
  $("#more-filters").setAttribute("aria-expanded", isOpen);
  $("#filter-fields").hidden = !isOpen;
}
on("click", "#more-filters", () => unfoldFilters(!areFiltersOpen));
document.addEventListener("redrawn", () => areFiltersOpen && unfoldFilters(true));

// Editing in place

// A row's list of categories is filled in when it is first reached, which keeps a page of them small.
function fillCategories(select) {
  const current = select.value;
  select.replaceChildren(...$("select", $(`#${select.dataset.side}-categories`).content).cloneNode(true).children);
  const own = [...select.options].find(({ value }) => value === current) ?? select.appendChild(new Option(current));
  own.defaultSelected = true;
  delete select.dataset.side;
}
for (const type of ["pointerdown", "focusin"]) on(type, "select[data-side]", fillCategories);

function showEditor(editor, row) {
  editing = { editor, rowId: row.id };
  row.append(editor);
  $(".name", row).setAttribute("aria-expanded", true);
}

function closeEditor() {
  editing = null;
  $(".entry #editor")?.remove();
  $(".entry [aria-expanded=true]")?.setAttribute("aria-expanded", false);
}

on("click", ".entry .name", async (link, event) => {
  if (event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  if (link.ariaExpanded === "true") return closeEditor();
  try {
    const editor = $("#editor", await fetchPage(link.href));
    closeEditor();
    showEditor(editor, document.getElementById(link.closest(".entry").id));
    editor.setAttribute("data-busy", "");
    delete $("[data-then]", editor).dataset.then;
    applyConditions(editor);
    editor.parentElement.scrollIntoView({ block: "nearest" });
    $("form", editor).onreset = () => (document.getElementById(link.id)?.focus(), closeEditor());
  } catch (error) {
    toast(error.message);
  }
});
on("click", ".entry", (row, { target }) => target.closest("a, input, select, #editor") || $(".name", row).click());
on("answered", ".entry #editor", () => (editing = null));

// What is typed in the editor outlives a change to any other entry.
document.addEventListener("redrawn", () => {
  const row = editing && $("form[data-busy]", editing.editor) && document.getElementById(editing.rowId);
  if (row) showEditor(editing.editor, row);
  else editing = null;
});
on("keydown", ".entry #editor", (editor, { key, target }) => key === "Escape" && !target.closest("dialog") && $("form", editor).reset());

on("change", "[data-receipt]", async picker => {
  const form = new FormData();
  form.set("file", picker.files[0]);
  try {
    await signedRequest(picker.dataset.receipt, form, "PUT");
    // Only this part, since the form beside it may hold changes.
    const extras = $("#editor .extras", await fetchPage(picker.dataset.entry));
    picker.closest(".extras").replaceWith(extras);
    $("a", extras).focus();
    toast(words.saved);
  } catch (error) {
    picker.value = "";
    toast(error.message);
  }
});

// Choosing several

const boxes = () => [...document.querySelectorAll(".entry > [type=checkbox]")];

function showSelection() {
  const [bar, ids] = [$("#selection"), boxes().filter(box => box.checked).map(box => Number(box.value))];
  if (!bar) return;
  chosen = ids;
  bar.hidden = !ids.length;
  bar.toggleAttribute("data-busy", ids.length > 0);
  $("strong", bar).textContent = `${$("strong", bar).dataset.text} ${ids.length}`;
  for (const sender of document.querySelectorAll("[data-for-selected]")) sender.dataset.body = JSON.stringify({ ids });
  const isAll = ids.length === boxes().length;
  if ($("#select-all")) Object.assign($("#select-all"), { checked: isAll, indeterminate: ids.length > 0 && !isAll });
}

on("change", ".entry > [type=checkbox]", showSelection);
on("change", "#select-all", all => {
  for (const box of boxes()) box.checked = all.checked;
  showSelection();
});
on("answered", "[data-for-selected]", () => (chosen = []));
document.addEventListener("redrawn", () => {
  for (const box of boxes()) box.checked = chosen.includes(Number(box.value));
  showSelection();
});
