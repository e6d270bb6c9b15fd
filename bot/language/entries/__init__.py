"""From pieces to entries.

`grouping` gives each amount its clauses, and `drafts` reads an entry from them. `verdicts` weighs the `evidence` that
money really moved against the `objections`.
"""
