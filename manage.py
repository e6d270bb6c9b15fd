#!/usr/bin/env python
"""The `tally` command, run from a checkout."""

from tally.cli import main

if __name__ == "__main__":
    main()
