"""The routes about a book that need more than `finance`: its statements, exports and receipts."""
