"""What lies ahead: budgets, goals, cards, debts, recurring entries and the forecast."""
