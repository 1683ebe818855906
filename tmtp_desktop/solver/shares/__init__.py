"""Sharing a shortage: max-min fair shares, and the fastest plan that delivers them."""
