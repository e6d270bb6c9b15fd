"""One archive of everything, and the way back from it. docs/operating/backups.md describes the format."""
