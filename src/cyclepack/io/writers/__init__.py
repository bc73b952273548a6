"""One writer per format. Those of text give it in pieces, so a large file needs little memory."""
