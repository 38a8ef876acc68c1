"""Filed routes: their one grammar, and the paths that they expand to. No Django or I/O."""
