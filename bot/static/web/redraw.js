// Draws the page again from the server, with no reload, so that the chat and the keyboard's place stay.

import { $ } from "./dom.js";

const RETRY_MS = 1000;
let latest = 0;
let retry;

export async function fetchPage(address) {
  const response = await fetch(address, { headers: { Accept: "text/html" } }).catch(() => {
    throw new Error(document.body.dataset.offline);
  });
  if (response.redirected) return new Promise(() => location.assign(response.url));
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (!response.ok && !$("#main", page)) throw new Error($("h1", page)?.textContent ?? document.body.dataset.offline);
  return page;
}

const hasDialog = () => $("#main dialog[open]");
const isBusy = () => hasDialog() || $("#main [data-busy], #main :is(input, select, textarea):focus");

// With `parts`, only the elements of those ids. Someone may begin something new while the page is on its way.
export async function redraw(parts = ["main"], mustWait = hasDialog) {
  const mine = ++latest;
  const page = await fetchPage(location.href);
  if (mine !== latest) return;
  if (mustWait()) return redrawIfIdle();
  const focused = document.activeElement;
  const unfolded = [...document.querySelectorAll("#main details[id][open]")].map(({ id }) => id);
  for (const id of parts) {
    if (page.getElementById(id)) document.getElementById(id)?.replaceChildren(...page.getElementById(id).childNodes);
  }
  for (const id of unfolded) document.getElementById(id)?.setAttribute("open", "");
  document.dispatchEvent(new Event("redrawn"));
  if (focused !== document.activeElement) successorOf(focused).focus({ preventScroll: true });
}

// Itself if it was put back, its like in the new page, or the link of its row.
function successorOf(gone) {
  if (gone.isConnected) return gone;
  const namesake = gone.form?.dataset.api && $(`#main form[data-api="${gone.form.dataset.api}"]:not(dialog *)`)?.elements[gone.name];
  if (namesake instanceof Element) return namesake;
  const link = gone.closest("a") ?? $("a", gone.closest("li") ?? gone);
  return document.getElementById(gone.id) ?? [...$("#main").querySelectorAll("a")].find(({ href }) => href === link?.href) ?? $("#main");
}

// For a change made elsewhere, as in the chat. It waits for someone who is in the middle of something.
export function redrawIfIdle() {
  clearTimeout(retry);
  if (document.hidden || $("#main[data-still]")) return;
  if (isBusy()) retry = setTimeout(redrawIfIdle, RETRY_MS);
  else redraw(["main"], isBusy).catch(() => {});
}
