"""The open-loop method, its proof and an independent checker."""
