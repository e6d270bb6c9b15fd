// Draws the page again from the server, with no reload, so that the chat and the keyboard's place stay.

import { $ } from "./dom.js";

let latest = 0;

export async function fetchPage(address) {
  const response = await fetch(address, { headers: { Accept: "text/html" } }).catch(() => {
    throw new Error(document.body.dataset.offline);
  });
  if (response.redirected) location.assign(response.url);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (!response.ok && !$("#main", page)) throw new Error($("h1", page)?.textContent ?? document.body.dataset.offline);
  return page;
}

// With `parts`, only the elements of those ids.
export async function redraw(parts = ["main"]) {
  const mine = ++latest;
  const page = await fetchPage(location.href);
  if (mine !== latest) return;
  const focused = document.activeElement;
  const unfolded = [...document.querySelectorAll("#main details[id][open]")].map(({ id }) => id);
  for (const id of parts) {
    if (page.getElementById(id)) document.getElementById(id)?.replaceChildren(...page.getElementById(id).childNodes);
  }
  for (const id of unfolded) document.getElementById(id)?.setAttribute("open", "");
  if (!focused.isConnected) (document.getElementById(focused.id) ?? $("#main")).focus({ preventScroll: true });
  document.dispatchEvent(new Event("redrawn"));
}

// For a change made elsewhere, as in the chat. It must not take away what someone is in the middle of.
export function redrawIfIdle() {
  const isBusy = $("#main[data-still], #main dialog[open], #main [data-busy], #main :is(input, select, textarea):focus");
  if (!isBusy && !document.hidden) redraw().catch(() => {});
}
