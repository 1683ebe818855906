"""From an answer to a decision: explanations, what would help, time against cost."""
