"""Fitting the everyday method's base from public data sets and simulated wearers."""
