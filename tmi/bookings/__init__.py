"""Event slots: reading them as people give them, and finding their flights."""
