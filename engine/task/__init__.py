"""What the operator faces: the seeded alert stream, and the model who can stand in."""
