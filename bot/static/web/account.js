// The sign-in and sign-up forms.

import { request } from "./api.js";

const form = document.querySelector("form");
const button = form.querySelector("button");

if (form.elements.timezone) {
  // A browser that hides its zone says UTC, and the locale's own zone is a better guess than that.
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  form.elements.timezone.value = /^(UTC|Etc\/)/.test(zone) ? "" : zone;
}

form.addEventListener("submit", async event => {
  event.preventDefault();
  button.disabled = true;
  for (const field of form.elements) field.removeAttribute("aria-invalid");
  try {
    await request(form.getAttribute("action"), Object.fromEntries(new FormData(form)));
    location.assign("/");
  } catch (error) {
    form.querySelector(".error").textContent = error.message;
    form.elements[error.field]?.setAttribute("aria-invalid", "true");
    form.elements[error.field]?.focus();
    button.disabled = false;
  }
});
