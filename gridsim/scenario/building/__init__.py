"""From a file that fits the schema to the model, checking all that a schema can't."""
