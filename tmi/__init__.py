"""Traffic management: programs, reroutes, flow measures and demand."""

from swim.compat.imports import serve_old_names

serve_old_names()
