// The thumbs under a reply. Pressing the chosen one again takes it back.

import { signedRequest } from "./api.js";

export function thumbs(id, rating, labels) {
  const row = Object.assign(document.createElement("p"), { className: "thumbs" });
  let saved = rating;
  let queue = Promise.resolve();

  function show(chosen) {
    rating = chosen;
    for (const button of row.children) button.setAttribute("aria-pressed", button.className === chosen);
  }

  for (const name of ["good", "bad"]) {
    const button = row.appendChild(Object.assign(document.createElement("button"), { className: name, title: labels[name] }));
    button.setAttribute("aria-label", labels[name]);
    button.addEventListener("click", () => {
      const chosen = rating === name ? null : name;
      show(chosen);
      queue = queue
        .then(() => signedRequest(`/chat/messages/${id}/rating`, { rating: chosen }))
        .then(() => (saved = chosen), () => show(saved));
    });
  }
  show(rating);
  return row;
}
