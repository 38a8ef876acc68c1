"""The systems that report to the hub, and how they rank. A lower rank wins."""

FEED = "vatsim"
COMMAND_CENTER = "vatcscc"
AIRLINE = "virtual_airline"
DETECTED = "detected"
PILOT = "pilot"  # A member signed in to /status/. No key speaks as one.

OOOI_RANKS = {
    "acars": 1,
    "hoppie": 1,
    AIRLINE: 2,
    "smartcars": 2,
    "phpvms": 2,
    "vam": 2,
    "simulator": 3,
    "fs2crew": 3,
    "pacx": 3,
    COMMAND_CENTER: 4,
    "generic": 5,
}
POSITION_RANKS = {"vnas": 1, "crc": 2, "euroscope": 3, "simulator": 4}
OTHER_POSITION_RANK = 5
METERING_RANKS = {"simtraffic": 1, COMMAND_CENTER: 2, "vnas": 3, "topsky": 3}
# An airline's own systems speak for it, and the command center may fill what they leave open.
SCHEDULE_RANKS = {
    **{source: 1 for source, rank in OOOI_RANKS.items() if rank == OOOI_RANKS[AIRLINE]},
    "simbrief": 2,
    COMMAND_CENTER: 3,
}
# Airport CDM. An airline may say only when its flight will be ready.
CDM_RANKS = {"vacdm": 1, "cdm_plugin": 1, "viff_cdm": 1, COMMAND_CENTER: 3}
READINESS_RANKS = {
    **CDM_RANKS,
    **{source: 2 for source, rank in SCHEDULE_RANKS.items() if rank == 1},
    PILOT: 2,
}
ECFMP = "ecfmp"
# Those that may issue flow measures, and their names.
FLOW_PROVIDERS = {ECFMP: "ECFMP", "viff_cdm": "vIFF", COMMAND_CENTER: "vATCSCC"}

KEY_SOURCES = tuple(
    sorted(
        {*OOOI_RANKS, *POSITION_RANKS, *METERING_RANKS, *SCHEDULE_RANKS}
        | {*CDM_RANKS, *FLOW_PROVIDERS}
    )
)
PARTNER_SOURCES = (
    *(source for source, rank in OOOI_RANKS.items() if rank in (2, 3, 5)),
    "simbrief",
)
