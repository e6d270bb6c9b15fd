"""Bank statements: `reading` turns a file into rows, with no database, and `imports` brings them into a book."""
