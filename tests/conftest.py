import ctypes
import signal
import sys

# A run in the background inherits ignored signals, and would hand them down to its processes.
signal.signal(signal.SIGINT, signal.default_int_handler)
if sys.platform == "win32":
    ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
else:
    signal.signal(signal.SIGHUP, signal.SIG_DFL)
