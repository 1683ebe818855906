"""Finding a problem among raw cells (`detect`), and reading it (`read`, which never guesses).

book       the sheets of one file
area       a rectangle of cells on a sheet
role       what an area holds, such as the times or the supply
layout     an area for each role: all that `detect` tells `read`
choice     what the user says about a file, by a click or a flag
block      rows and columns that a reader would see as one table
matrix     a block with a row for each line of one side, and a column for each of the other
edge       the names, amounts, relations and fields of one side's lines
topic      what a word in a heading is about
candidate  cells that could have a role, with the evidence for and against
claim      a candidate for a side's amounts
"""
