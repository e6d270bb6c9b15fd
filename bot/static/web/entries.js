// The list of entries: searching, editing in place, and choosing several.

import { signedRequest } from "./api.js";
import { $, on } from "./dom.js";
import { applyConditions } from "./forms.js";
import { toast, words } from "./notices.js";
import { fetchPage, redraw } from "./redraw.js";

const TYPING_MS = 250;
let typing;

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
on("click", "#more-filters", button => button.setAttribute("aria-expanded", !$("#filter-fields").toggleAttribute("hidden")));

// Editing in place

// A row's list of categories is filled in when it is first reached, which keeps a page of them small.
function fillCategories(select) {
  const current = select.value;
  select.replaceChildren(...$("select", $(`#${select.dataset.side}-categories`).content).cloneNode(true).children);
  const chosen = [...select.options].find(({ value }) => value === current) ?? select.appendChild(new Option(current));
  chosen.defaultSelected = true;
  delete select.dataset.side;
}
for (const type of ["pointerdown", "focusin"]) on(type, "select[data-side]", fillCategories);

function closeEditor() {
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
    link.closest(".entry").append(editor);
    link.setAttribute("aria-expanded", true);
    editor.setAttribute("data-busy", "");
    delete $("[data-then]", editor).dataset.then;
    applyConditions(editor);
    editor.scrollIntoView({ block: "nearest" });
    $("form", editor).onreset = () => (link.focus(), closeEditor());
  } catch (error) {
    toast(error.message);
  }
});
on("keydown", ".entry #editor", (editor, { key, target }) => key === "Escape" && !target.closest("dialog") && $("form", editor).reset());

on("change", "[data-receipt]", async picker => {
  const form = new FormData();
  form.set("file", picker.files[0]);
  try {
    await signedRequest(picker.dataset.receipt, form, "PUT");
    await redraw();
    toast(words.saved);
  } catch (error) {
    toast(error.message);
  }
});

// Choosing several

const boxes = () => [...document.querySelectorAll(".entry > [type=checkbox]")];

function showSelection() {
  const [bar, ids] = [$("#selection"), boxes().filter(box => box.checked).map(box => Number(box.value))];
  if (!bar) return;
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
document.addEventListener("redrawn", showSelection);
