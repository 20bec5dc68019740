"""The emissions reports of EU MRV, after the templates of Regulation (EU) 2023/2449."""
