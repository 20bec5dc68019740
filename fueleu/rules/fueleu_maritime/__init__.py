"""FuelEU Maritime: Regulation (EU) 2023/1805 and its 2021 proposal."""
