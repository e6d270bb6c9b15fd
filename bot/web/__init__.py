"""All that Tally serves over HTTP and that needs the bot, or more than one app."""
