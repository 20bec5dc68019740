"""Results as JSON and as spreadsheets."""
