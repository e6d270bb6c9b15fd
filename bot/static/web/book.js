// Shows the code of a new invitation to the book, until it is cancelled.

import { $, on } from "./dom.js";

on("answered", "#invite", (_, { detail }) => {
  Object.assign($("#invitation"), { hidden: false }).dataset.busy = ""; // so that no redraw takes it away
  $("#invitation code").textContent = detail.code;
  $("#withdraw").hidden = false;
});

on("answered", "#withdraw", () => {
  delete Object.assign($("#invitation"), { hidden: true }).dataset.busy;
});
