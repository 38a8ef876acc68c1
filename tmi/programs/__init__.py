"""Ground stops, delay programs and spacing programs: their terms, slots and controls."""
