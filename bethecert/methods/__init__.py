"""One module for each value of --method, joining a solver to the verifier."""
