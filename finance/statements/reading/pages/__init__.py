"""Text that is placed on a page, to lines of cells. The way in is `alignment.lines`."""
