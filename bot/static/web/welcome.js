// Onboarding: one form, shown a step at a time, and sent whole at the end.

import { $, on } from "./dom.js";
import { isReadable } from "./forms.js";

const [form, next, back] = [$("main form"), $("#next"), $("#back")];
const steps = [...form.querySelectorAll("section")];
let current = 0;

function show(step) {
  current = step;
  steps.forEach((section, at) => (section.hidden = at !== step));
  $("progress").value = step + 1;
  back.hidden = !step;
  next.textContent = step < steps.length - 1 ? next.dataset.next : next.dataset.last;
}

// A row with nothing typed in it is left out, and any other needs its name.
function markRows() {
  for (const row of form.querySelectorAll(".item")) {
    const isUsed = [...row.querySelectorAll("input")].some(({ value }) => value.trim());
    for (const field of row.querySelectorAll("[name]")) field.toggleAttribute("data-unsent", !isUsed);
    $("input", row).required = isUsed;
  }
}

form.addEventListener("submit", event => {
  markRows();
  const isSound = [...steps[current].querySelectorAll("input")].every(field => field.reportValidity()) && isReadable(form);
  if (isSound && current === steps.length - 1) return;
  event.preventDefault();
  event.stopPropagation();
  if (!isSound) return;
  show(current + 1);
  $("h1", steps[current]).focus();
});
back.addEventListener("click", () => {
  show(current - 1);
  $("h1", steps[current]).focus();
});
on("refused", "section", section => show(steps.indexOf(section)));

on("click", "[data-another]", button => {
  const rows = button.parentElement.querySelectorAll(".item");
  const row = rows[0].cloneNode(true);
  for (const field of row.querySelectorAll("[name]")) {
    field.name = field.name.replace(".0.", `.${rows.length}.`);
    field.removeAttribute("aria-invalid");
    if (!field.options) field.value = "";
  }
  button.before(row);
  button.hidden = rows.length + 1 >= Number(button.parentElement.dataset.most);
  $("input", row).focus();
});
