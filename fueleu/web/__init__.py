"""What every kind of record shares: scoping, the write path, and its pages, API and admin."""
