// The right column: the open conversation, its chosen reply, and the claim on it.

import * as list from "./list.js";
import { parsed, request, tell } from "./server.js";

const pane = document.getElementById("pane");
const replies = () => [...pane.querySelectorAll(".line.assistant")];

// Its id, address, status, newest message, last reviewed message, and when it was drawn.
export const state = () => pane.querySelector(".conversation")?.dataset;
export const reply = () => pane.querySelector(".line[aria-current]");
export const isTaken = () => Boolean(pane.querySelector(".banner"));
export const focus = () => pane.querySelector(".scroller")?.focus({ preventScroll: true });
export const under = (address, tail) => address.replace(/change\/$/, `${tail}/`);

export async function open(address, fields = {}) {
  pane.parentElement.ariaBusy = "true";
  try {
    draw(await request(under(address, "open"), fields));
  } finally {
    pane.parentElement.ariaBusy = "false";
    list.highlight(state() && list.find(state().id));
  }
}

// Post to the open conversation, and show what it has become.
export async function act(tail, fields) {
  const answer = await request(under(state().address, tail), { selected: reply()?.dataset.id ?? "", seen_at: state().seenAt, ...fields });
  draw(answer);
  return answer;
}

function draw(answer) {
  const fresh = parsed(answer.pane);
  const isSame = fresh.firstElementChild.dataset.id === state()?.id;
  const scrolled = pane.querySelector(".scroller")?.scrollTop;
  const hadFocus = pane.contains(document.activeElement);
  pane.replaceChildren(fresh);
  list.redraw(answer.row);
  settle(isSame ? scrolled : Infinity);
  if (hadFocus || document.activeElement === document.body) focus();
}

export function settle(scrolled = Infinity) {
  const scroller = pane.querySelector(".scroller");
  scroller.scrollTop = Math.min(scrolled, scroller.scrollHeight);
  choose(reply() ?? replies().at(-1));
}

export function choose(line) {
  if (!line) return;
  reply()?.removeAttribute("aria-current");
  line.setAttribute("aria-current", "true");
  line.scrollIntoView({ block: "nearest" });
}

export async function step(by) {
  if (by < 0 && reply() === replies()[0]) await showEarlier();
  if (by > 0 && reply() === replies().at(-1) && pane.querySelector("[data-command=latest]")) await act("open", {});
  choose(replies()[replies().indexOf(reply()) + by]);
}

export async function showEarlier() {
  const link = pane.querySelector("[data-skip]");
  if (!link) return;
  const { lines } = await request(`${under(state().address, "earlier")}?skip=${link.dataset.skip}`);
  const scroller = pane.querySelector(".scroller");
  const fromEnd = scroller.scrollHeight - scroller.scrollTop;
  const earlier = parsed(lines);
  // Messages that came meanwhile have shifted the page.
  for (const line of earlier.querySelectorAll(".line")) if (pane.querySelector(`.line[data-id="${line.dataset.id}"]`)) line.remove();
  link.parentElement.replaceWith(earlier);
  scroller.scrollTop = scroller.scrollHeight - fromEnd;
}

export async function toggleTrace() {
  const line = reply();
  const button = line?.querySelector(".reading");
  if (!button) return tell("This message answers no turn, so it has no trace.");
  const shown = line.querySelector(".trace");
  if (shown) shown.remove();
  else line.append(parsed((await request(under(state().address, `trace/${line.dataset.id}`))).trace));
  button.ariaExpanded = String(!shown);
  line.scrollIntoView({ block: "nearest" });
}

// Renews the claim. Gives whether the conversation has changed since it was drawn.
export async function hold() {
  const { is_taken, newest } = await request(under(state().address, "hold"), {});
  return is_taken !== isTaken() || String(newest) !== state().newest;
}

export function close() {
  pane.replaceChildren();
  list.highlight(null);
}
