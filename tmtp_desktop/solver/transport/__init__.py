"""The paper's problem, solved by open loops. Start reading at `run`."""
