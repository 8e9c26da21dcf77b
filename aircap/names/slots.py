"""Traffic is counted in slots. A window is one to four slots in a row."""

SLOT_MINUTES = 15
WINDOWS_MINUTES = (15, 30, 45, 60)
DAYTIME_HOURS = range(6, 22)  # on the airport's clock
LONGEST_NIGHT_HOURS = 18  # with no data. A longer gap is an edge of the data
