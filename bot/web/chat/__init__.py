"""The web chat: a turn over JSON, events or a socket, and the chats and files that it leaves."""
