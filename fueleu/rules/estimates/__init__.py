"""Surrogate data for the gaps in a log, and the list of it that the verifier gets."""
