// Reminders, and replies from staff, come over /ws without being asked for.

const LONGEST_WAIT_MS = 15_000; // also how often a page asks, behind a proxy that does not pass sockets

// `onGap` is called whenever something may have been missed.
export function listen({ onMessage, onGap }, failures = 0) {
  const socket = new WebSocket(new URL("/ws", location.href.replace(/^http/, "ws")));
  socket.onmessage = ({ data }) => {
    const event = JSON.parse(data);
    if (event.type === "message") onMessage(event);
  };
  socket.onopen = () => {
    if (failures) onGap();
    failures = 0;
  };
  socket.onclose = () => {
    onGap();
    setTimeout(listen, Math.min(1000 * 2 ** failures, LONGEST_WAIT_MS), { onMessage, onGap }, failures + 1);
  };
}
