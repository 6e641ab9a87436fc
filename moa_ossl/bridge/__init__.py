"""The only place that imports jpype: JVM start-up, and MOA learners over arrays."""
