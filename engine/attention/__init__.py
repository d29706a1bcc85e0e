"""A person's attention curve: the chance of each answer by each time, and what it would cost."""
