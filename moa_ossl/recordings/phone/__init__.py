"""Exports of phone apps, recognised by their content."""
