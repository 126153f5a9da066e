"""Plain data: movies, their pieces, and the tables of a result."""
