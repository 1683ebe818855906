"""Why no plan is faster: the groups that block every loop, and the bound that they give."""
