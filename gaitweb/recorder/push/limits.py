"""How much a device may push, and how long a push is kept."""

from datetime import timedelta

MAX_SAMPLES = 1_000_000  # of one recording, all sensors together: 40 minutes of four at 100 Hz
MAX_BATCHES = 25_000  # as long, at ten a second
MAX_PUSHES_A_DAY = 100  # from one device

IDLE = timedelta(seconds=30)  # without a batch, and the recording has ended
KEPT = timedelta(days=1)  # so long, a late batch still joins its walk and a repeat is known
