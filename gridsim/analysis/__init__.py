"""From a record of events and a built network to verdicts, measures and the result."""
