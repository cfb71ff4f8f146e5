"""The planning agent: a request in, purchases out. Also PMU placement and hindsight bounds."""
