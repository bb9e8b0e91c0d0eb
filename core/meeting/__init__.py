"""A meeting's work: what it holds, the store that keeps it, and its file."""
