"""Reroutes: their terms, the flights that they apply to, and whether those comply."""
