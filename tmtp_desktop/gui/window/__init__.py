"""The main window, which alone knows all the parts and connects them."""
