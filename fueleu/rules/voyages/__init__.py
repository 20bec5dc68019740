"""From stops and log entries to port calls, voyages and stays."""
