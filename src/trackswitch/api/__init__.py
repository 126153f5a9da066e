"""The public classes and functions, on top of all that they offer."""
