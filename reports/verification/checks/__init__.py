"""The ten checks of the reported data: Regulation (EU) 2024/2027, Article 16(2)."""
