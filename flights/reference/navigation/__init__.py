"""Fixes, navaids, airways and procedures, from every source that the hub has."""

from flights.reference.navigation.chart import Navigation
from flights.reference.navigation.loading import find_files, load_navigation
from flights.reference.navigation.records import Body, Place, Procedure

__all__ = ["Body", "Navigation", "Place", "Procedure", "find_files", "load_navigation"]
