// Reads an amount as people type it, with text alone: money never passes through a float.
// finance/typed_amounts.py follows the same rule, and tests/data/typed_amounts.json holds both to it.

const FIGURE = /^(-?)(\d[\d.,]{0,30}|[.,]\d{1,30})$/;
const AT_THE_LAST_MARK = /^(.*)([.,])(\d*)$/;
const WHOLE = /^(\d+|\d{1,3}([.,])\d{3}(\2\d{3})*)$/;
const NUMBER = /^[1-9]\d*$/;
const FIRST_GROUP = /^[1-9]\d{0,2}$/;

// "15.000", "1,234.50" and "12,5" each have one sensible reading. Gives null for what has none.
export function readAmount(text, places, locale) {
  const [, sign, digits] = text.replace(/[\s$]/g, "").match(FIGURE) ?? [];
  if (!digits) return null;
  const [, head, mark, tail] = digits.match(AT_THE_LAST_MARK) ?? [];
  if (!mark) return { sign, whole: digits, fraction: "" };
  const isOwnMark = mark === (1.5).toLocaleString(locale)[1];
  const couldBeThousands = tail.length === 3 && NUMBER.test(head);
  const isThousands = head.includes(mark) || (couldBeThousands && !(isOwnMark && places));
  // "15.0000" is "15.000" with a digit added, and not fifteen.
  if (!isThousands && !isOwnMark && tail.length > places && FIRST_GROUP.test(head)) return null;
  const [whole, fraction] = isThousands ? [digits, ""] : [head || "0", tail.replace(/0+$/, "")];
  return WHOLE.test(whole) ? { sign, whole: whole.replace(/[.,]/g, ""), fraction } : null;
}
