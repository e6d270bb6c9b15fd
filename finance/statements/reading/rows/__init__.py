"""Lines of cells to a statement's rows. The way in is `tabular.read`.

1. `tables` finds the headers, and `surroundings` reads what stands around them: period, currency, account.
2. `assigning` gives each column its role, by its header's words and its content.
3. `movements` tells movements from totals and from text that runs on.
4. `direction` and `chronology` settle, once for the file, what a single cell leaves open.
"""
