"""The WebSocket stream: the event log and positions, fanned out to each process's sockets."""
