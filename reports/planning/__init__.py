"""Looking ahead: forecasts, what-ifs, the fleet plan and charterers' shares."""
