"""Fuel and electricity: what was delivered, and what was used."""

from fueleu import moved_names

moved_names.install()
