"""A year's way from submission to settlement."""
