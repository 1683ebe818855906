"""Time-minimising transportation with mixed constraints, solved exactly by open loops."""
