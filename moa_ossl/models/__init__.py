"""Methods (windows, features and a learner), trained models, and model files."""
