// The open chat's lines, as the server has them. Messages still on their way stay below these.

import { signedRequest } from "../api.js";
import { $ } from "../dom.js";
import { transcriptLine } from "./lines.js";

const KEY = `tally.chat.${document.body.dataset.user}`;
const [log, scroller, earlier] = [$("#log"), $("#scroller"), $("#earlier")];

export let chatId = sessionStorage.getItem(KEY) ?? "main";

export function scrollToEnd() {
  $("#welcome").hidden = log.hasChildNodes();
  scroller.scrollTop = scroller.scrollHeight;
}

export function choose(id) {
  sessionStorage.setItem(KEY, (chatId = id));
  log.replaceChildren(...log.querySelectorAll(".refused")); // its text is nowhere else
  earlier.hidden = true;
}

const lines = () => [...log.querySelectorAll("[data-id]")];
const draw = (line, onPress, onGrowth) => transcriptLine(line, { onPress, onGrowth });

function markDays() {
  lines().forEach((node, at, all) => node.classList.toggle("opens-day", node.dataset.day !== all[at - 1]?.dataset.day));
}

export async function refresh(onPress) {
  const wanted = chatId;
  const { results, next } = await signedRequest(`/chat/history?chat_id=${wanted}`);
  if (wanted !== chatId) return;
  const shown = new Set(lines().map(node => Number(node.dataset.id)));
  const fresh = results.filter(({ id }) => !shown.has(id));
  if (fresh.length === results.length) {
    // Nothing in common with what is shown, so there may be a gap between the two.
    lines().forEach(node => node.remove());
    offerEarlier(next, onPress);
  }
  log.ariaLive = shown.size || $(".sending", log) ? null : "off"; // a screen reader need not read out the past
  for (const line of fresh) {
    [...log.children].find(node => line.message_id && node.dataset.messageId === line.message_id)?.remove();
    log.insertBefore(draw(line, onPress, scrollToEnd), $(".line:not([data-id])", log));
  }
  markDays();
  if (fresh.length || !results.length) scrollToEnd();
}

function offerEarlier(address, onPress) {
  earlier.hidden = !address;
  earlier.onclick = async () => {
    const { pathname, search } = new URL(address);
    const { results, next } = await signedRequest(pathname + search);
    const [below, shown] = [scroller.scrollHeight - scroller.scrollTop, lines().map(node => Number(node.dataset.id))];
    log.ariaLive = "off";
    log.prepend(...results.filter(({ id }) => !shown.includes(id)).map(line => draw(line, onPress)));
    markDays();
    offerEarlier(next, onPress);
    scroller.scrollTop = scroller.scrollHeight - below;
  };
}
