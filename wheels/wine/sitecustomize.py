"""Python runs this at each start under wine."""

import _winapi
import sys

# `platform` asks Windows' management service, whose stand-in in wine 8 crashes.
sys.modules["_wmi"] = None
# Wine 8 aborts in this function. Without it, `shutil` copies by itself.
del _winapi.CopyFile2
