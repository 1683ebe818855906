"""Drawing a loop by hand, in the place of the replay."""
