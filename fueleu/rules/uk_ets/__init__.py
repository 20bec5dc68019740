"""The UK Emissions Trading Scheme. Paragraphs are those of Schedule 2A in SI 2026/392."""
