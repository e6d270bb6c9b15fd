"""A bank's file to its rows, as a pure function of the bytes and some `Hints`. The way in is `formats.read`.

Each package uses only those below it:

    files    a reader for each format; `native` opens workbooks and PDFs for them, in a process of its own
    pages    text that is in columns only by where it stands, to lines of cells
    rows     lines of cells to rows, whatever format they came in
    cells    one text, date or amount

The words are data, in `vocabulary/`.
"""
