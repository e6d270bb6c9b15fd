// What the pages' scripts share.

export const $ = (selector, within = document) => within.querySelector(selector);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const copyOf = template => $(template).content.firstElementChild.cloneNode(true);

// The listener is on the document, so that it outlives a redraw.
export function on(type, selector, listener) {
  document.addEventListener(type, event => {
    const target = event.target.closest?.(selector);
    if (target) listener(target, event);
  });
}

// Not randomUUID, which a page served over plain HTTP on a home network lacks.
export const newId = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
