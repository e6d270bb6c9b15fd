"""A book as a file, and Tally's own files back into a book."""

from finance.exports.layout import Skipped
from finance.exports.restoring import Restored, RestoredRow, recognises, restore
from finance.exports.undoing import undo_restore

__all__ = ["Restored", "RestoredRow", "Skipped", "recognises", "restore", "undo_restore"]
