"""EU MRV: Regulation (EU) 2015/757. Its figures are worked out when they are asked for."""
