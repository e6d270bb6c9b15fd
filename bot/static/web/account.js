// The sign-in and sign-up forms.

import { request } from "./api.js";

const form = document.querySelector("form");
const button = form.querySelector("button");

// Where to go afterwards. Only this site's own pages count, so that no link can use it to lead elsewhere.
const next = new URLSearchParams(location.search).get("next")?.match(/^(\/\w+)+$/)?.[0];
for (const link of next ? document.querySelectorAll("a[href='/signin'], a[href='/signup']") : []) {
  link.search = new URLSearchParams({ next });
}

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
    location.assign(next ?? "/");
  } catch (error) {
    form.querySelector(".error").textContent = error.message;
    form.elements[error.field]?.setAttribute("aria-invalid", "true");
    form.elements[error.field]?.focus();
    button.disabled = false;
  }
});
