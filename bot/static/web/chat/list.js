// A user's chats: choosing, starting, renaming and deleting one.

import { signedRequest } from "../api.js";
import { $, copyOf, element } from "../dom.js";
import { confirmed } from "../notices.js";
import { composeWith } from "./composer.js";
import { showConversation } from "./conversation.js";
import { chatId } from "./transcript.js";

const [list, chooser] = [$("#chats"), $("#choose-chat")];
const titleOf = ({ id, title }) => title || (id === "main" ? list.dataset.main : list.dataset.untitled);

function unfold(isOpen) {
  list.hidden = !isOpen;
  chooser.setAttribute("aria-expanded", isOpen);
}

// What fails is said in the list, which may be above a dialog that hides the rest of the page.
const attempt = action => event => {
  event.preventDefault();
  action().catch(error => {
    list.append(element("li", { className: "error" }, error.message));
    unfold(true);
  });
};

async function load() {
  const { results } = await signedRequest("/api/chats?limit=200");
  list.replaceChildren(...results.map(row));
  $("#chat-title").textContent = titleOf(results.find(({ id }) => id === chatId) ?? results[0]);
  return results;
}

async function open(id) {
  unfold(false);
  await showConversation(id);
  composeWith();
  await load();
}

function row(chat) {
  const node = copyOf("#chat-row");
  const [title, form, input] = [$(".open", node), $("form", node), $("input", node)];
  title.textContent = input.value = titleOf(chat);
  title.setAttribute("aria-current", chat.id === chatId);
  title.onclick = attempt(() => open(chat.id));
  $(".rename", node).onclick = () => {
    [title.hidden, form.hidden] = [!title.hidden, title.hidden];
    input.focus();
    input.select();
  };
  form.onsubmit = attempt(async () => {
    await signedRequest(`/api/chats/${chat.id}`, { title: input.value }, "PATCH");
    await load();
    chooser.focus();
  });
  $(".delete", node).onclick = attempt(async () => {
    if (!(await confirmed(list.dataset.confirm))) return;
    await signedRequest(`/api/chats/${chat.id}`, undefined, "DELETE");
    await open(chat.id === chatId ? "main" : chatId);
  });
  return node;
}

chooser.onclick = attempt(async () => {
  if (list.hidden) await load();
  unfold(list.hidden);
});
$("#new-chat").onclick = attempt(async () => {
  const unused = (await load()).find(chat => chat.id !== "main" && !chat.title && !chat.last_message_at);
  await open((unused ?? (await signedRequest("/api/chats", {}))).id);
});

// A chat takes its title from its first message.
const showTitle = () => load().catch(() => {});
document.addEventListener("spoken", () => chatId !== "main" && showTitle());
document.addEventListener("displaced", showTitle);
showTitle();
