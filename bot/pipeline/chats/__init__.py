"""Whose a chat is: links to an account, groups and web chats, and what staff or a password reset send to one."""
