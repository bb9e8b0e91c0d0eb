"""A meeting's work: what it holds, its file format, and its automatic copy on disk."""
