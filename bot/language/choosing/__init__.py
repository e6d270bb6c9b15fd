"""From the rules' candidates to one reading, and the reason for it."""
