"""Results, and what is done with them."""
