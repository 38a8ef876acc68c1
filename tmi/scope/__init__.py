"""Which flights a program, reroute or measure concerns, and where they meet it. No Django."""
