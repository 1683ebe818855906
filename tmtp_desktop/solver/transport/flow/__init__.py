"""Min-cost flows, which find the least load and total among the plans that are in time."""
