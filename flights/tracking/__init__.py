"""What the hub derives from positions and plans. Pure functions: no Django, clock or I/O."""
