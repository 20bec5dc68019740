"""Fuel as it was delivered, certified and drawn from stock."""
