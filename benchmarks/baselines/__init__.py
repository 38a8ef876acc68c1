"""What the hub is compared with. Each runs in a process of its own."""
