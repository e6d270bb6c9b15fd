// Shows a page of Tally's own when there is no connection. Nothing of a user's is ever stored.

const CACHE = "offline";
const KEPT = ["/offline", "/static/web/tally.css", "/static/web/logo.svg"];

addEventListener("install", event => event.waitUntil(caches.open(CACHE).then(cache => cache.addAll(KEPT))));

addEventListener("fetch", event => {
  const { request } = event;
  const fallback = request.mode === "navigate" ? "/offline" : KEPT.find(path => request.url === location.origin + path);
  if (fallback && request.method === "GET") event.respondWith(fetch(request).catch(() => caches.match(fallback, { ignoreVary: true })));
});
