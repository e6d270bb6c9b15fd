// Reads an amount as people type it, with text alone: money never passes through a float.

// "15.000", "1,234.50" and "12,5" each have one sensible reading. Gives null for what has none.
export function readAmount(text, places, locale) {
  const [, sign, digits] = text.replace(/[\s$]/g, "").match(/^(-?)(\d[\d.,]*|[.,]\d+)$/) ?? [];
  if (!digits) return null;
  const [, head, mark, tail] = digits.match(/^(.*)([.,])(\d*)$/) ?? [null, digits, "", ""];
  const ownMark = (1.5).toLocaleString(locale)[1];
  const couldBeThousands = tail.length === 3 && /^[1-9]/.test(head) && !head.includes(mark === "." ? "," : ".");
  const isThousands = couldBeThousands && (head.includes(mark) || mark !== ownMark || places === 0);
  // "15.0000" is "15.000" with a digit added, and not fifteen.
  if (!isThousands && mark !== ownMark && tail.length > places && /^[1-9]/.test(head)) return null;
  const [whole, fraction] = isThousands ? [digits, ""] : [head || "0", tail.replace(/0+$/, "")];
  if (!/^(\d+|\d{1,3}([.,])\d{3}(\2\d{3})*)$/.test(whole) || (!isThousands && mark && head.includes(mark))) return null;
  return { sign, whole: whole.replace(/[.,]/g, ""), fraction };
}
