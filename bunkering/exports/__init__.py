"""Records out again, in formats that import to the same figures."""
