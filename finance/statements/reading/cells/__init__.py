"""What one cell says: its text, its words, its date or its amount."""
