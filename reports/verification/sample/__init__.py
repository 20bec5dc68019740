"""Sampling and detailed testing: Regulation (EU) 2024/2027, Articles 14(c) and 16(1)."""
