// Sends messages one at a time, in order, and tries again when the connection is back.

import { signedRequest } from "../api.js";
import { $, element, newId } from "../dom.js";
import { redrawIfIdle } from "../redraw.js";
import { bareLine, choices } from "./lines.js";
import { listen } from "./socket.js";
import * as transcript from "./transcript.js";
import { forget, keep, kept, unsent } from "./unsent.js";

const log = $("#log");
const waiting = []; // each a message and its line. A correction must not overtake the message that it corrects.
let sending; // while the waiting ones are on their way

export function send(text, button, file) {
  const message = { message: text, button, message_id: newId(), chat_id: transcript.chatId };
  // Written with no connection, it may arrive on another day than the one that it speaks of.
  if (!file) keep({ ...message, sent_at: new Date().toISOString() });
  enqueue({ ...message, file });
}

function enqueue(message) {
  const node = bareLine("user sending", message.file ? `${message.file.name} ${message.message}` : message.message);
  node.dataset.messageId = message.message_id;
  waiting.push({ message, node, wasKept: Boolean(kept(message)) });
  if (message.chat_id === transcript.chatId) log.append(node);
  transcript.scrollToEnd();
  sendWaiting();
}

function sendWaiting() {
  sending ??= sendInOrder().finally(() => (sending = null));
}

async function sendInOrder() {
  while (waiting.length) {
    const { message, node, wasKept } = waiting[0];
    node.replaceChildren(node.firstChild);
    try {
      // Another tab may have sent it, discarded it or signed out.
      if (wasKept && !kept(message)) await settle(node);
      else await exchange(message, node);
    } catch (error) {
      if (error.field === "sent_at" && message.sent_at) {
        message.sent_at = null; // this device's clock is ahead
        continue;
      }
      const isFinal = [400, 404, 413].includes(error.status);
      const retry = isFinal ? [] : [{ label: log.dataset.retry, onPress: sendWaiting }];
      node.append(element("p", { className: "error" }, error.message));
      node.append(choices([...retry, { label: log.dataset.discard, onPress: () => discard(node) }]));
      node.classList.toggle("refused", isFinal);
      // Another chat's message is shown too, since it holds up this one's, or would be lost unseen.
      if (!node.isConnected) log.insertBefore(node, $(".sending", log));
      transcript.scrollToEnd();
      if (!isFinal) {
        message.sent_at ??= kept(message)?.sent_at;
        break;
      }
      if (error.field === "chat_id") await refresh().catch(() => {});
    }
    forget(waiting.shift().message);
  }
}

function discard(node) {
  if (waiting[0]?.node === node) forget(waiting.shift().message);
  node.remove();
  sendWaiting();
}

// Shows the reply as it is written. The transcript's own line then takes its place.
async function exchange({ file, ...body }, node) {
  const draft = bareLine("assistant sending", "…");
  draft.ariaHidden = "true";
  node.after(draft);
  transcript.scrollToEnd();
  try {
    if (file) {
      const form = new FormData();
      for (const [name, value] of Object.entries({ file, ...body })) if (value !== undefined) form.set(name, value);
      await signedRequest("/chat/upload", form);
    } else {
      let text = "";
      for await (const event of await signedRequest("/chat/stream", body)) {
        if (event.type === "chunk") draft.firstChild.textContent = text = event.replace ? event.text : text + event.text;
        transcript.scrollToEnd();
      }
    }
    await settle(node);
  } finally {
    draft.remove();
  }
}

async function settle(node) {
  await refresh();
  node.remove();
  redrawIfIdle();
  document.dispatchEvent(new Event("spoken"));
}

async function refresh() {
  try {
    await transcript.refresh(send);
  } catch (error) {
    if (error.status !== 404 || transcript.chatId === "main") throw error;
    await showConversation("main"); // this one was deleted elsewhere
    document.dispatchEvent(new Event("displaced"));
  }
}

export async function showConversation(chatId) {
  if (chatId) {
    transcript.choose(chatId);
    log.append(...waiting.filter(({ message }) => message.chat_id === chatId).map(({ node }) => node));
  }
  await refresh().then(transcript.scrollToEnd, () => {});
}

// Also asks when the chat is closed, since that renews the sign-in that the socket needs.
function catchUp() {
  if (!sending) refresh().then(sendWaiting, () => {});
}

unsent().forEach(enqueue);
addEventListener("online", sendWaiting);
addEventListener("beforeunload", event => waiting.some(({ message }) => message.file) && event.preventDefault());
listen({
  onGap: catchUp,
  async onMessage({ id }) {
    await sending; // it may be the reply to what this page has just sent
    if ($(`[data-id="${id}"]`, log)) return;
    catchUp();
    redrawIfIdle();
    document.dispatchEvent(new Event("pushed"));
  },
});
