// The left column: its rows, their paging, and the selection for bulk actions.

import { parsed } from "./server.js";

const rows = document.getElementById("rows");
const bulk = document.getElementById("bulk");
const waiting = document.getElementById("waiting");
const checkboxes = () => [...rows.querySelectorAll("input")];
let loading;

export const current = () => rows.querySelector("[aria-current]");
export const find = id => rows.querySelector(`.chat[data-id="${CSS.escape(id)}"]`);

export function highlight(row) {
  current()?.removeAttribute("aria-current");
  row?.setAttribute("aria-current", "true");
  row?.scrollIntoView({ block: "nearest" });
}

// The nearest row that nobody else has open. `step` is 1 or -1.
export async function neighbour(step, { onlyNew = false } = {}) {
  const all = [...rows.querySelectorAll(".chat")];
  const at = all.indexOf(current());
  const ahead = step > 0 ? all.slice(at + 1) : all.slice(0, Math.max(at, 0)).reverse();
  const row = ahead.find(each => !each.matches(".taken") && (!onlyNew || each.matches(".new")));
  if (row || step < 0 || !rows.querySelector(".more")) return row;
  await loadMore();
  return neighbour(step, { onlyNew });
}

export function redraw(html) {
  const fresh = parsed(html).firstElementChild;
  const old = find(fresh.dataset.id);
  if (!old) return;
  if (/^\d+$/.test(waiting.textContent)) waiting.textContent -= old.matches(".new") - fresh.matches(".new");
  // In place, so that a row which is being clicked or opened stays the same element.
  old.className = fresh.className;
  old.querySelector("a").replaceChildren(...fresh.querySelector("a").childNodes);
}

function loadMore() {
  loading ??= (async () => {
    const more = rows.querySelector(".more");
    const page = parsed(await (await fetch(more.firstElementChild.href)).text()).getElementById("rows");
    if (!page) throw new Error("The list could not be loaded. Reload the page.");
    const unseen = [...page.querySelectorAll(".chat, .more")].filter(row => !find(row.dataset.id ?? ""));
    more.replaceWith(...unseen);
    watchTheEnd();
  })().finally(() => (loading = null));
  return loading;
}

const observer = new IntersectionObserver(
  seen => seen.some(each => each.isIntersecting && each.target.isConnected) && loadMore().catch(() => {}),
  { root: rows, rootMargin: "400px" },
);

function watchTheEnd() {
  observer.disconnect();
  for (const more of rows.querySelectorAll(".more")) observer.observe(more);
}

export function toggle() {
  current()?.querySelector("input").click();
}

export function toggleAll() {
  const checked = !checkboxes().every(box => box.checked);
  for (const box of checkboxes()) box.checked = checked;
  showSelection();
}

export function chooseAction() {
  if (!checkboxes().some(box => box.checked)) toggle();
  bulk?.querySelector("select").focus();
}

function showSelection() {
  if (!bulk) return;
  const count = checkboxes().filter(box => box.checked).length;
  bulk.hidden = !count;
  bulk.querySelector("b").textContent = count;
  bulk.querySelector("[name=new_tag]").hidden = bulk.querySelector("select").value !== "add_tag";
}

rows.closest("form").addEventListener("change", showSelection);
showSelection();
watchTheEnd();
