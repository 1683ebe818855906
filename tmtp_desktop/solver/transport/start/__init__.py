"""First plans: the paper's, a quick one for large tables, and a warm start."""
