"""All of `compare`: other libraries' learners, label budgets, repeats, statistics and outputs."""
