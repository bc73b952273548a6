import signal

# A run in the background inherits an ignored Ctrl-C, and would hand that down to its processes.
signal.signal(signal.SIGINT, signal.default_int_handler)
