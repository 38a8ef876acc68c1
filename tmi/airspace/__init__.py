"""What follows from trajectories: airspace demand, and who meets a program or a reroute."""
