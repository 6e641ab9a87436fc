"""A study: a folder of several people's recordings, as tables of people and days."""
