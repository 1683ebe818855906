"""The answer in words, the reason for it, its shipments, and what the hurry costs."""
