// Requests to the admin, and what the reviewer is told of them.

const TOAST_MS = 8000;

const toast = document.getElementById("toast");
let toastTimer;

// A GET, or with fields a POST.
export async function request(address, fields) {
  const headers = { "Accept": "application/json", "X-CSRFToken": document.querySelector("[name=csrfmiddlewaretoken]").value };
  const options = fields ? { method: "POST", body: new URLSearchParams(fields), headers } : { headers };
  const response = await fetch(address, options).catch(() => {
    throw new Error("Tally did not answer. Try again.");
  });
  if (response.redirected) throw new Error("You have been signed out. Reload the page to sign in.");
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error.message);
  return answer;
}

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

// Only for what the server rendered, in which users' text is already escaped.
export function parsed(html) {
  return Object.assign(document.createElement("template"), { innerHTML: html }).content;
}

export function tell(text, { link, failed = false } = {}) {
  toast.replaceChildren(text, ...(link ? [" ", element("a", { href: link.url }, link.label)] : []));
  toast.classList.toggle("failed", failed);
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => toast.replaceChildren(), TOAST_MS);
}
