"""Opening and saving in the window, without ever losing the planner's work."""
