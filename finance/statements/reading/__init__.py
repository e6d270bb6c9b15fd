"""A bank's file to its rows, as a pure function of the bytes and some `Hints`. The way in is `formats.read`.

OFX, QIF and CAMT each have a reader. Every other format becomes lines of cells (`delimited`, `markup`, `workbooks`,
`alignment`), and those pass through one reader, `tabular`:

1. `tables` finds the headers, and `surroundings` reads what stands around them: period, currency, account.
2. `assigning` gives each column its role, by its header's words and its content.
3. `movements` tells movements from totals and from text that runs on.
4. `amounts`, `direction` and `chronology` settle, once for the file, what a single cell leaves open.

The words are data, in `vocabulary/`.
"""
