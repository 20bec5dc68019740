"""Signs that a record is wrong. They change no figure."""
