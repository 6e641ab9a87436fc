"""Splits, prequential runs, scoring, statistics and executors."""
