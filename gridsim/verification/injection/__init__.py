"""The first proof: inject every failure set, and see who is cut off."""
