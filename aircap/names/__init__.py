"""One name for each airport, time zone, runway configuration and weather, however a source spells it."""
