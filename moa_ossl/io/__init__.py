"""Containers, tables and ARFF coming in, and tables, figures and pages going out."""
