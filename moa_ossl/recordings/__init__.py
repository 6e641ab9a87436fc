"""Phone exports, loggers' files, labels and the live record, read as one clean signal."""
