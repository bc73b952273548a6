"""Pictures and files of a decomposition."""
