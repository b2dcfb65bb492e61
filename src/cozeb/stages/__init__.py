"""The envelope stage, the system stage and their search algorithms."""
