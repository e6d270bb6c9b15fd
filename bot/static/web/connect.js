// The page that a chat's link opens.

import { request, signedRequest } from "./api.js";
import { watchCode } from "./link-code.js";

const form = document.querySelector("form[data-code]");

form?.addEventListener("submit", async event => {
  event.preventDefault();
  const { number, force } = form.elements;
  const button = form.querySelector("button");
  button.disabled = true;
  try {
    const { status } = await signedRequest(form.getAttribute("action"), { number: number.value, force: !!force?.checked });
    if (status !== "linked") {
      form.hidden = true;
      document.getElementById("waiting").hidden = false;
      await watchCode(form.dataset.code, () => {});
    }
    location.reload();
  } catch (error) {
    if ([404, 409].includes(error.status)) return location.reload(); // the page says what has changed
    form.querySelector(".error").textContent = error.message;
    number.select();
    button.disabled = false;
  }
});

document.getElementById("switch")?.addEventListener("click", async () => {
  await request("/auth/logout", {});
  location.reload();
});
