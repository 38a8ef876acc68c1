"""What a manager does beside `tmi.programs`. The API and the admin both call these."""
