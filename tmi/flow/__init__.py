"""Flow measures that other regions issue: shown here, and applied only if a manager adopts one."""
