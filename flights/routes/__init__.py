"""Filed routes as paths, and flights along them as trajectories. No Django, clock or I/O."""
