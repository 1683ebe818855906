"""Min-cost flow on a long table: a few depots, and many places. Start at `flow.long_flow`.

The depots' prices settle nearly every place: it takes what it needs from its *home*, the depot
that is cheapest after prices. So a flow needs only the places that are close to a *move* from one
depot to another. For the moves that are left out, each pair of depots gets one *shortcut*: an
unlimited arc at the cost of the cheapest of them. Shortcuts can only make a flow cheaper, so one
that uses none is the best of all. One that uses some gives better prices for the next round. The
first prices come from a sample of the places, in the same way.

Here the depots are the sources. A table that is long the other way is turned round.
"""
