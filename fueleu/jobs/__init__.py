"""Durable background work. The row is the truth; the broker only wakes a worker."""
