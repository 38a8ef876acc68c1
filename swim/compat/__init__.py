"""What keeps programs that were written for a release working. The project uses none of it."""
