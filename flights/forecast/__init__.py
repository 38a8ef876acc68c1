"""Where flights will be along their routes, and when. No Django or I/O."""
