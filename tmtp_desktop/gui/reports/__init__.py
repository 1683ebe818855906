"""The printable report, and the command that exports a report of any kind."""
