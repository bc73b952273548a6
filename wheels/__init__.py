"""Building the wheels for all systems on Linux, and trying them there under wine and qemu."""
