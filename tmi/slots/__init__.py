"""Slot allocation: pure functions, with no Django and no clock."""
