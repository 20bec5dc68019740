"""IMO's carbon intensity indicator."""
