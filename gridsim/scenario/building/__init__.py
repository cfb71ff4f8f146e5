"""Builds the model from a file that fits the schema, and checks all that a schema can't."""
