"""Geometry on a spherical Earth. Angles are degrees, and distances nautical miles."""
