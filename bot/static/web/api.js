// Calls to Tally's own routes, signed in by its cookies.

export class ApiError extends Error {
  constructor(status, { message, details = {} }) {
    super(message);
    this.status = status; // 0 when no answer came
    this.field = details.field;
    this.details = details;
  }
}

// A GET, or with a body a POST. The body is sent as JSON, unless it is a form with a file.
export async function request(path, body, method = body ? "POST" : "GET", { key, onHeaders } = {}) {
  const isForm = body instanceof FormData;
  const csrfToken = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? "";
  let response, answer;
  try {
    response = await fetch(path, {
      method,
      body: isForm ? body : body && JSON.stringify(body),
      headers: {
        "Accept": "application/json",
        "Accept-Language": document.documentElement.lang,
        ...(isForm ? {} : { "Content-Type": "application/json" }),
        "X-CSRFToken": csrfToken,
        ...(key && { "Idempotency-Key": key }),
      },
    });
    if (response.headers.get("Content-Type")?.startsWith("text/event-stream")) return events(response.body);
    onHeaders?.(response.headers);
    answer = response.status === 204 ? null : await response.json();
  } catch {
    throw new ApiError(0, { message: document.body.dataset.offline });
  }
  if (!response.ok) throw new ApiError(response.status, answer.error);
  return answer;
}

// A stream's events, up to its `done`. An `error` event is thrown, and so is a stream that just ends.
async function* events(body) {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let unread = "";
  for (;;) {
    const { value, done } = await reader.read().catch(() => ({ done: true }));
    if (done) throw new ApiError(0, { message: document.body.dataset.offline });
    const frames = (unread + value).split("\n\n");
    unread = frames.pop();
    for (const frame of frames) {
      const event = JSON.parse(frame.slice(frame.indexOf("data: ") + 6));
      if (event.type === "error") throw new ApiError(503, event.error);
      yield event;
      if (event.type === "done") return;
    }
  }
}

let refreshing;

// A refresh token works once, so tabs take turns, and one that has waited finds the cookies renewed already.
function renew() {
  const refresh = () => request("/auth/refresh", {});
  if (!navigator.locks) {
    // Plain HTTP has no locks. If another tab has just used the token, its new cookies are on their way.
    return refresh().catch(error => new Promise((_, reject) => setTimeout(reject, 500, error)));
  }
  return navigator.locks.request("tally.refresh", { ifAvailable: true }, lock => (lock ? refresh() : null))
    .then(renewed => renewed ?? navigator.locks.request("tally.refresh", () => {}));
}

// The same, for a signed-in page: an access token that has run out is renewed on the way.
export async function signedRequest(...call) {
  try {
    return await request(...call);
  } catch (error) {
    if (error.status !== 401) throw error;
  }
  refreshing ??= renew().catch(error => error).finally(() => (refreshing = null));
  const refreshed = await refreshing;
  if (refreshed instanceof ApiError && refreshed.status !== 401) throw refreshed;
  try {
    return await request(...call);
  } catch (error) {
    if (error.status === 401) location.assign(`/signin?next=${encodeURIComponent(location.pathname + location.search)}`);
    throw error;
  }
}
