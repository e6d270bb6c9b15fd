import { signedRequest } from "./api.js";

const POLL_MS = 2000;

// Reports a link code's status until it is settled, or `isWanted` says no.
export async function watchCode(code, onStatus, isWanted = () => true) {
  let status = "pending";
  while (["pending", "conflict"].includes(status)) {
    await new Promise(resolve => setTimeout(resolve, POLL_MS));
    if (!isWanted()) return;
    ({ status } = await signedRequest(`/auth/link-code-status/${code}`).catch(() => ({ status })));
    onStatus(status);
  }
}
