from tmi.models.advisories import Advisory
from tmi.models.incidents import Incident
from tmi.models.programs import Program, ProgramChange
from tmi.models.reroutes import Reroute, RerouteRoute
from tmi.models.splits import SplitPosition, SplitPreset

__all__ = [
    "Advisory",
    "Incident",
    "Program",
    "ProgramChange",
    "Reroute",
    "RerouteRoute",
    "SplitPosition",
    "SplitPreset",
]
