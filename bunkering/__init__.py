"""Fuel and electricity: what was delivered, and what was used."""
