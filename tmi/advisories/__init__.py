"""The layout and the numbering that the advisories of programs and reroutes share."""
