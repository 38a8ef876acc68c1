"""Every type of event that the log holds. Channels and webhooks offer each one that is here."""

from enum import StrEnum


class EventType(StrEnum):
    FLIGHT_FILED = "flight.filed"
    FLIGHT_CREATED = "flight.created"
    FLIGHT_UPDATED = "flight.updated"
    FLIGHT_DEPARTED = "flight.departed"
    FLIGHT_ARRIVED = "flight.arrived"
    FLIGHT_DELETED = "flight.deleted"
    OOOI_OUT = "oooi.out"
    OOOI_OFF = "oooi.off"
    OOOI_ON = "oooi.on"
    OOOI_IN = "oooi.in"
    TMI_ISSUED = "tmi.issued"
    TMI_MODIFIED = "tmi.modified"
    TMI_RELEASED = "tmi.released"
    TMI_REROUTE = "tmi.reroute"
    TMI_MEASURE = "tmi.measure"
    ATC_ONLINE = "atc.online"
    ATC_OFFLINE = "atc.offline"
    ATIS_UPDATED = "atis.updated"
    CDM_UPDATED = "cdm.updated"
    CDM_EDCT = "cdm.edct"
    CDM_GS = "cdm.gs"
