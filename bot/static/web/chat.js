// The chat page. The server's transcript is the truth; this adds only the messages still on their way.

import { request, signedRequest } from "./api.js";
import { offerRecording } from "./recorder.js";
import { thumbs } from "./thumbs.js";

const REFRESH_MS = 10_000; // only while the socket is down, as behind a proxy that does not pass it

const log = document.getElementById("log");
const welcome = document.getElementById("welcome");
const scroller = document.getElementById("scroller");
const composer = document.getElementById("composer");
const input = composer.elements.message;

const shown = new Set(); // ids of the transcript's lines
const unsettled = new Map(); // lines typed here that the transcript does not have yet, by message id
const failures = [];
let socket;
let queue = Promise.resolve(); // one request at a time keeps the messages in order

function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function choices(buttons) {
  const row = element("p", "choices");
  for (const { label, onPress } of buttons) {
    row.appendChild(element("button", "", label)).addEventListener("click", onPress);
  }
  return row;
}

function attachment({ url, name, media_type }) {
  if (media_type.startsWith("audio/")) return Object.assign(element("audio", "file"), { src: url, controls: true, preload: "none" });
  const link = Object.assign(element("a", "file", name), { href: url, target: "_blank" });
  if (/^image\/(png|jpeg|webp|gif)$/.test(media_type)) {
    link.replaceChildren(Object.assign(element("img", ""), { src: url, alt: name, onload: scrollToEnd }));
  }
  return link;
}

function line(role, text, buttons = [], attachments = []) {
  const node = element("div", `line ${role}`);
  node.append(...attachments.map(attachment));
  if (text) node.append(element("p", "bubble", text));
  if (buttons.length) {
    node.append(choices(buttons.map(({ label, data }) => ({ label, onPress: () => send(label, data) }))));
  }
  return node;
}

function scrollToEnd() {
  scroller.scrollTop = scroller.scrollHeight;
}

async function refresh() {
  const { results } = await signedRequest("/chat/history");
  const fresh = results.filter(({ id }) => !shown.has(id));
  for (const { id, role, content, buttons, attachments, message_id, from_staff, rating } of fresh) {
    shown.add(id);
    unsettled.get(message_id)?.remove();
    unsettled.delete(message_id);
    const node = log.insertBefore(line(role, content, buttons, attachments), log.querySelector(".sending"));
    if (from_staff) node.classList.add("staff");
    else if (role === "assistant") node.append(thumbs(id, rating, log.dataset));
  }
  welcome.hidden = log.hasChildNodes();
  if (fresh.length) scrollToEnd();
}

function send(message, button, file) {
  // Not randomUUID, which a page served over plain HTTP on a home network lacks.
  const message_id = crypto.getRandomValues(new Uint32Array(4)).join("-");
  const node = line("user", file ? `${file.name} ${message}` : message);
  unsettled.set(message_id, node);
  welcome.hidden = true;
  deliver({ message, button, message_id, file }, node);
}

function sendFile(file) {
  if (file.size > Number(composer.dataset.limit)) return complain(composer.dataset.tooLarge);
  send(input.value.trim(), undefined, file);
  input.value = "";
}

function complain(message) {
  log.append(element("p", "error", message));
  scrollToEnd();
}

// Shows the reply as it is written. The transcript's own line then takes its place.
async function exchange({ file, ...body }) {
  const draft = line("assistant sending writing", "…");
  log.append(draft);
  scrollToEnd();
  try {
    if (file) {
      const form = new FormData();
      for (const [name, value] of Object.entries({ file, message: body.message, message_id: body.message_id })) form.set(name, value);
      await signedRequest("/chat/upload", form);
    } else {
      let text = "";
      for await (const chunk of await signedRequest("/chat/stream", body)) {
        draft.firstChild.textContent = text = chunk.replace ? chunk.text : text + chunk.text;
        scrollToEnd();
      }
    }
    await refresh();
  } finally {
    draft.remove();
  }
}

function deliver(body, node) {
  node.classList.add("sending");
  node.replaceChildren(node.firstChild);
  log.append(node);
  scrollToEnd();
  const failuresSoFar = failures.length;
  queue = queue.then(async () => {
    try {
      // A correction must not overtake the message that it corrects, so what waited behind a failure fails too.
      if (failures.length > failuresSoFar) throw failures.at(-1);
      await exchange(body);
    } catch (error) {
      if (error.status !== 400) failures.push(error);
      node.classList.remove("sending");
      node.append(element("p", "error", error.message));
      // A retry keeps its message id, so a message that did arrive is not recorded twice.
      if (error.status !== 400) node.append(choices([{ label: log.dataset.retry, onPress: () => deliver(body, node) }]));
      scrollToEnd();
    }
  });
}

function refreshQuietly() {
  if (!document.hidden) queue = queue.then(refresh).catch(() => {});
}

// Reminders, and replies from staff, come without being asked for.
function listen() {
  socket = new WebSocket(new URL("/ws", location.href.replace(/^http/, "ws")));
  socket.onmessage = refreshQuietly;
}

const picker = composer.elements.file;
document.getElementById("attach").addEventListener("click", () => picker.click());
picker.addEventListener("change", () => {
  [...picker.files].forEach(sendFile);
  picker.value = "";
});
input.addEventListener("paste", ({ clipboardData }) => [...clipboardData.files].forEach(sendFile));
document.addEventListener("dragover", event => event.preventDefault());
document.addEventListener("drop", event => {
  event.preventDefault();
  [...event.dataTransfer.files].forEach(sendFile);
});
offerRecording(document.getElementById("record"), sendFile, () => complain(composer.dataset.noMicrophone));

composer.addEventListener("submit", event => {
  event.preventDefault();
  if (input.value.trim()) send(input.value.trim());
  input.value = "";
  input.focus();
});

input.addEventListener("keydown", event => {
  if (event.key === "Enter" && !event.shiftKey && !event.isComposing) {
    event.preventDefault();
    if (input.value.trim()) composer.requestSubmit();
  }
});

// A suggestion is put in the box and not sent, since it would record an expense that nobody made.
for (const suggestion of welcome.querySelectorAll("button")) {
  suggestion.addEventListener("click", () => {
    input.value = suggestion.textContent;
    input.focus();
  });
}

document.getElementById("sign-out").addEventListener("click", async () => {
  await request("/auth/logout", {});
  location.assign("/");
});

document.addEventListener("visibilitychange", refreshQuietly);
setInterval(() => socket.readyState === WebSocket.CLOSED && (refreshQuietly(), listen()), REFRESH_MS);
listen();
refreshQuietly();
