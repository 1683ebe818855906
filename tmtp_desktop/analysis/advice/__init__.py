"""What would help, with every claim verified by solving. `advise` is the front door."""
