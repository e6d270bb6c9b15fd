"""One message, exactly once. docs/architecture.md follows a message through these files."""
