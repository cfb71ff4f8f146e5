"""What a network is like beyond its verdicts: availability, critical components, worst places."""
