"""A new user's answers, which span the account and the book, and what the assistant knows of them afterwards."""
