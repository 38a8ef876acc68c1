"""How what callers send is read: each tolerance once, for queries, pushes and programs."""
