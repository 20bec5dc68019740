"""The monitoring plan of Regulation (EU) 2024/2031. `tables.toml` drives all of it."""
