"""Ring plans: the most value at the least cost, by rings that obey a planner's terms."""
