"""Small widgets and drawing aids that every part of the window may use."""
