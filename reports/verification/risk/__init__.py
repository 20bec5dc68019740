"""The risk analysis: Regulation (EU) 2024/2027, Article 13."""
