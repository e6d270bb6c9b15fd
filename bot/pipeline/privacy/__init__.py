"""What passes through a turn and must stay out of its transcript and its trace."""
