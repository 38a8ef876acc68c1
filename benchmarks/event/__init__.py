"""A simulated event: pilots who read their EDCTs, through the real cycle."""
