// The chat's place: beside the page where there is room, and otherwise over it.

import { $, on } from "../dom.js";
import { composeWith } from "./composer.js";
import { showConversation } from "./conversation.js";
import "./list.js";

const panel = $("#chat");
const hasRoom = matchMedia("(width >= 75rem)");

function dock(isDocked) {
  document.body.classList.toggle("undocked", !isDocked);
  document.cookie = `chat=closed; path=/; max-age=${isDocked ? 0 : 31_536_000}; samesite=lax`;
}

function arrange() {
  panel.close();
  // The attribute, and not show(), which would take the keyboard's focus.
  panel.open = hasRoom.matches && !document.body.classList.contains("undocked");
  if (panel.open) showConversation();
}

function open(text) {
  if (hasRoom.matches) {
    dock(true);
    panel.open = true;
  } else if (!panel.open) panel.showModal();
  $("#tabs .talk").classList.remove("news");
  showConversation();
  composeWith(text);
}

// A suggestion is put in the box and not sent, since it would record an expense that nobody made.
on("click", "[data-chat]", (button, event) => (event.preventDefault(), open(button.dataset.chat)));
$("#close-chat").addEventListener("click", () => {
  if (hasRoom.matches) dock(false);
  panel.close();
  $("#tabs .talk").focus();
});
panel.addEventListener("click", ({ target }) => target === panel && panel.matches(":modal") && panel.close());
document.addEventListener("pushed", () => panel.open || $("#tabs .talk").classList.add("news"));
hasRoom.addEventListener("change", arrange);
arrange();
if (location.hash === "#chat") open();
