"""Traffic is counted in slots. A window is one to four slots in a row."""

SLOT_MINUTES = 15
WINDOWS_MINUTES = (15, 30, 45, 60)
DAYTIME_HOURS = range(6, 22)  # on the airport's clock
LONGEST_NIGHT_HOURS = 18  # with no data. A longer gap is an edge of the data

STEP_MINUTES = 5  # schedules are made, and their limits hold, in steps of this
HOUR_STEPS, SLOT_STEPS, DAY_STEPS = (minutes // STEP_MINUTES for minutes in (60, SLOT_MINUTES, 24 * 60))
