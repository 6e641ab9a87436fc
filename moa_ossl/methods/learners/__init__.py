"""Any learner on one user's stream, for comparing: MOA's, Python's, or a method's engine."""
