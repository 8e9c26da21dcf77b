"""Every Python process that a test starts finds this on its path. Dagster's servers then start a third sooner."""

import atexit
import gc

gc.set_threshold(200_000)  # as the aircap command does
atexit.register(gc.freeze)
