"""The server: how a request gets a thread, and what runs beside Daphne."""
