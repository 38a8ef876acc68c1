"""Pages for pilots and controllers, rendered on the server: /status/ and the airport boards."""
