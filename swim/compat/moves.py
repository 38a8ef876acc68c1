MOVES = {
    "flights.tracking.arrival:CLEAR_STEP_FT FINAL_FPM FINAL_FT FINAL_NM SET_DOWN_S": "flights.tracking.touchdown",
    "flights.tracking.arrival:IN_SIGHT_FT IN_SIGHT_NM": "flights.tracking.jumps",
    "ingest.feed.intake:MAX_FAILURES": "swim.compat.retired.constants",
    "ingest.feed.recording:STAMP": "ingest.feed.poll",
    "swim.cli:OWN_FOLDERS": "swim.folders",
    "swim.core.params:FALSE TRUE": "swim.core.reading.values",
    "swim.web.map.views:POLICY": "swim.web.viewers",
    "tmi.admin.programs:BUSIEST_SHOWN": "tmi.demand",
    "tmi.admin.programs:USUAL_LENGTH": "tmi.admin.program_form",
}
