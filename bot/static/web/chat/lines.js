// Draws one line of a chat.

import { signedRequest } from "../api.js";
import { $, copyOf, element } from "../dom.js";
import { confirmed } from "../notices.js";
import { cite } from "./citations.js";

export function choices(buttons) {
  return element("p", { className: "choices" }, ...buttons.map(({ label, onPress }) => element("button", { onclick: ({ detail }) => detail > 1 || onPress() }, label)));
}

function attachment({ url, name, media_type }, onGrowth) {
  if (media_type.startsWith("audio/")) return element("audio", { className: "file", src: url, controls: true, preload: "none" });
  const isPicture = /^image\/(png|jpeg|webp|gif)$/.test(media_type);
  return element("a", { className: "file", href: url, target: "_blank" }, isPicture ? element("img", { src: url, alt: name, onload: onGrowth }) : name);
}

export function bareLine(classes, text) {
  return element("div", { className: `line ${classes}`, tabIndex: -1 }, text && element("p", { className: "bubble" }, text));
}

export function transcriptLine({ id, role, content, sent_at, buttons, attachments, citations, by_staff, rating }, { onPress, onGrowth }) {
  const node = bareLine(by_staff ? `${role} staff` : role, content);
  const tools = copyOf("#line-tools");
  const thumbs = [...tools.querySelectorAll("[data-rating]")];
  const day = new Date(sent_at).toLocaleDateString(document.body.dataset.locale, { weekday: "short", day: "numeric", month: "short" });
  Object.assign(node.dataset, { id, day });
  $(".bubble", node)?.setAttribute("data-speaker", $("#log").dataset[by_staff ? "staff" : role]);
  node.prepend(...attachments.map(file => attachment(file, onGrowth)));
  cite(node, citations);
  if (buttons.length) node.append(choices(buttons.map(({ label, data }) => ({ label, onPress: () => onPress(label, data) }))));
  if (role === "assistant" && !by_staff) offerThumbs(thumbs, id, rating);
  else thumbs.forEach(thumb => thumb.remove());
  $(".delete", tools).onclick = () => remove(node).catch(error => node.append(element("p", { className: "error" }, error.message)));
  node.append(tools);
  return node;
}

async function remove(node) {
  if (!(await confirmed($("#log").dataset.confirm))) return;
  await signedRequest(`/chat/messages/${node.dataset.id}`, undefined, "DELETE");
  $("#scroller").focus();
  node.remove();
}

// Pressing the chosen one again takes it back.
function offerThumbs(thumbs, id, rating) {
  let saved = rating;
  let queue = Promise.resolve();

  function show(chosen) {
    rating = chosen;
    for (const thumb of thumbs) thumb.setAttribute("aria-pressed", thumb.dataset.rating === chosen);
  }

  for (const thumb of thumbs) {
    thumb.onclick = () => {
      const chosen = rating === thumb.dataset.rating ? null : thumb.dataset.rating;
      show(chosen);
      queue = queue.then(() => signedRequest(`/chat/messages/${id}/rating`, { rating: chosen })).then(() => (saved = chosen), () => show(saved));
    };
  }
  show(rating);
}
