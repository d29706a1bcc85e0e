"""What hears a live session, besides its journal and its screen."""
