// The forms of someone who is not signed in. The server has checked `data-next`, which is where to go afterwards.

import { request } from "./api.js";

const form = document.querySelector("form");

async function attempt(button, work) {
  button.disabled = true;
  form.querySelector(".error").textContent = "";
  for (const field of form.elements) field.removeAttribute("aria-invalid");
  try {
    await work();
  } catch (error) {
    show(error);
  }
  button.disabled = false;
}

function show(error) {
  const field = form.elements[error.field];
  if (field?.disabled) {
    field.disabled = field.closest("label").hidden = false; // the password was right, and now a code is needed
  } else {
    form.querySelector(".error").textContent = error.message;
    field?.setAttribute("aria-invalid", "true");
  }
  field?.focus();
}

async function send() {
  await request(form.getAttribute("action"), Object.fromEntries(new FormData(form)));
  if (form.dataset.next) return location.replace(form.dataset.next);
  const sent = document.getElementById("sent");
  [form.hidden, sent.hidden] = [true, false];
  sent.focus();
}

async function leaveForGoogle() {
  const { invite, locale, timezone } = Object.fromEntries(new FormData(form));
  const body = { provider: "google", redirectTo: form.dataset.next, invite, locale, timezone };
  location.assign((await request("/auth/provider", body)).url);
}

if (form?.elements.timezone) {
  // A browser that hides its zone says UTC, and the locale's own zone is a better guess than that.
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  form.elements.timezone.value = /^(UTC|Etc\/)/.test(zone) ? "" : zone;
}

form?.addEventListener("submit", event => {
  event.preventDefault();
  attempt(form.querySelector(".primary"), send);
});
document.getElementById("google")?.addEventListener("click", event => attempt(event.currentTarget, leaveForGoogle));
