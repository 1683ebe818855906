"""The replay: every step of a solve, drawn on the table and told in words."""
