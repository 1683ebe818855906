"""Timetables for a limited number of vehicles, and plans with the fewest trips."""
