"""The SimPy model. Its only output is a list of typed events, from which all else is computed."""
