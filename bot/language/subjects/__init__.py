"""What a message refers to: a period, something that the user named, or a set of entries."""
