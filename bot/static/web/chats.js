// The page of a user's linked chats.

import { signedRequest } from "./api.js";
import { watchCode } from "./link-code.js";

const dialog = document.getElementById("linking");
const progress = dialog.querySelector("[role=status]");
const failure = document.getElementById("failure");

function onClick(selector, act) {
  for (const button of document.querySelectorAll(selector)) {
    button.addEventListener("click", () => act(button).catch(error => (failure.textContent = error.message)));
  }
}

onClick("[data-channel]", async button => {
  const { code, url, qr } = await signedRequest("/auth/create-link-token", { channel: button.dataset.channel });
  const shown = dialog.querySelector("code");
  dialog.querySelector("h2").textContent = button.textContent;
  shown.textContent = `/start ${code}`;
  Object.assign(dialog.querySelector("img"), { src: qr ?? "", hidden: !qr });
  Object.assign(dialog.querySelector("a"), { href: url, hidden: !url, textContent: button.dataset.opening });
  failure.textContent = progress.textContent = "";
  dialog.showModal();
  const onStatus = status => (status === "used" ? location.reload() : (progress.textContent = progress.dataset[status] ?? ""));
  // It goes on after the dialog closes, since people close it and then send the code.
  await watchCode(code, onStatus, () => shown.textContent.endsWith(code));
});
