"""Controllers and ATIS: who is online, what they cover, and the runways in use."""
