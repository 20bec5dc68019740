"""Computes and stores each ship-year, and knows when it is stale."""
