"""The tool registry over REST. `bot.web.mcp` serves the same tools, and shares `calls`."""
