"""The language model: who is asked, what it is told, and the checks on what it says."""
