// Shows a replay's outcome when it is ready, without a reload that would lose what the admin is typing.
"use strict";

async function watchReplay() {
  const shown = document.querySelector("#replay[data-running]");
  if (!shown) return;
  try {
    const page = new DOMParser().parseFromString(await (await fetch(location.href)).text(), "text/html");
    const finished = page.querySelector("#replay:not([data-running])");
    if (finished) {
      shown.removeAttribute("data-running");
      shown.replaceChildren(...finished.childNodes);
    }
  } finally {
    setTimeout(watchReplay, 1000);
  }
}

addEventListener("DOMContentLoaded", () => setTimeout(watchReplay, 1000));
