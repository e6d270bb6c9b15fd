// The Lists page.

import { on } from "./dom.js";

on("answered", "#list form", (_, { detail }) => location.assign(`?id=${detail.id}`));

// A field that is left without a name is no field, so its type is not sent.
document.addEventListener("submit", ({ target }) => {
  for (const type of target.querySelectorAll("select[name^='fields.']")) {
    type.toggleAttribute("data-unsent", !target.elements[type.name.replace("type", "name")].value.trim());
  }
}, true);
