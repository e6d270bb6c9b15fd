"""From a text to typed pieces, such as an amount, a day or an account. `Message.read` runs the finders in order.

`clauses` then cuts the row of pieces, and `categories` says what its nouns belong to.
"""
