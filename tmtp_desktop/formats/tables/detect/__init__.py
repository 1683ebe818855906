"""From cells to a layout, or to a question. Start at `detection`.

A sheet is cut into blocks, and each proposes candidates for the times. `candidates.Judge` takes a
clear winner, and then does the same among the claims to each side's amounts.
"""
