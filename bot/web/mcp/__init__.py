"""The tool registry over MCP. Only `view` is imported at start: the SDK is large, and slow to load."""
