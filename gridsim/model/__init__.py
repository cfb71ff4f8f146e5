"""Frozen data: the network, the rollout and the rules of the world. No I/O and no SimPy."""
