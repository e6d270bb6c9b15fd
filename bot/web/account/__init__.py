"""Signing in, linking chats and the profile: the pages and routes that need more than `accounts`."""
