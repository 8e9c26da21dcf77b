"""The working database, which runs write under a lock, and the published one, which they replace whole."""
