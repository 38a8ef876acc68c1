"""Released code that nothing here uses. Programs reach it by its old names, in `MOVES`."""
