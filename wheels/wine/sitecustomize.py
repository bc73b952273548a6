"""Python runs this at each start under wine."""

import _winapi
import functools
import sys
import time

# `platform` asks Windows' management service, whose stand-in in wine 8 crashes.
sys.modules["_wmi"] = None
# Wine 8 aborts in this function. Without it, `shutil` copies by itself.
del _winapi.CopyFile2
# The clock of Windows ticks 64 times a second. Wine's is finer, and Dask would wait for ever.
time.time = functools.partial(lambda exact: int(exact() * 64) / 64, time.time)
