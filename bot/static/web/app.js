// What every signed-in page does.

import { request } from "./api.js";
import { forgetUnsent } from "./chat/unsent.js";
import "./chat/panel.js";
import { $ } from "./dom.js";
import "./forms.js";
import { toast } from "./notices.js";
import { redrawIfIdle } from "./redraw.js";

$("#sign-out").addEventListener("click", async () => {
  try {
    await request("/auth/logout", {});
    forgetUnsent();
    location.assign("/signin");
  } catch (error) {
    toast(error.message);
  }
});

// Choosing the system's own theme forgets the choice, so that the page follows the system again.
$("#theme").addEventListener("click", () => {
  const root = document.documentElement.dataset;
  const [system, other] = matchMedia("(prefers-color-scheme: dark)").matches ? ["dark", "light"] : ["light", "dark"];
  root.theme = (root.theme || system) === system ? other : "";
  document.cookie = `theme=${root.theme}; path=/; max-age=${root.theme ? 31_536_000 : 0}; samesite=lax`;
});

// Entries also come from other apps, while this one is out of sight.
document.addEventListener("visibilitychange", redrawIfIdle);

navigator.serviceWorker?.register("/service-worker.js").catch(() => {});
