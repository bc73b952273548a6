"""One writer per format. Each gives its text in pieces, so that a large file needs little memory."""
