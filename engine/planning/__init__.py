"""How many participants a study needs, from many simulated studies."""
