"""Every key that a scenario may hold: the source of the JSON Schema and of the reference."""
