// Typed messages are kept in the browser until Tally has answered them, so that neither a lost connection nor a
// closed tab loses one. Each keeps its id, so sending one again records nothing twice.

const KEY = `tally.unsent.${document.body.dataset.user}`;
const DRAFT_KEY = `tally.draft.${document.body.dataset.user}`;

export function unsent() {
  try {
    return JSON.parse(localStorage.getItem(KEY)) ?? [];
  } catch {
    return [];
  }
}

function store(messages) {
  try {
    if (messages.length) localStorage.setItem(KEY, JSON.stringify(messages));
    else localStorage.removeItem(KEY);
  } catch {
    // Storage is off or full. The message is still on the page.
  }
}

export const kept = message => unsent().find(({ message_id }) => message_id === message.message_id);
export const keep = message => store([...unsent(), message]);
export const forget = message => store(unsent().filter(({ message_id }) => message_id !== message.message_id));

// What is half written follows its tab from page to page.
export const draft = () => sessionStorage.getItem(DRAFT_KEY) ?? "";
export const keepDraft = text => sessionStorage.setItem(DRAFT_KEY, text);

export function forgetUnsent() {
  store([]);
  keepDraft("");
}
