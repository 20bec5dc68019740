"""Results arranged for reading, on pages and in PDFs."""
