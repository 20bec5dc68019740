"""`make bench` and `make load-test`. docs/performance.md has the method and the figures."""
