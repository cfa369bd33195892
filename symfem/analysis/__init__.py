"""Assembly, constraints, the solves, and the named quantities of a solution."""
