"""The EU Emissions Trading System."""
