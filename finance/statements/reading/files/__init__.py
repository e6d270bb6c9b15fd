"""A module for each format. OFX, QIF and CAMT give rows, and the others give lines of cells."""
