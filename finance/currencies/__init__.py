"""Exchange rates, and what entries are worth at them."""
