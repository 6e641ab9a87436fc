"""Other learners as engines: MOA's, scikit-learn's, River's and the user's own."""
