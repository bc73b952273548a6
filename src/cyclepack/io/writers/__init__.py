"""One writer per format. Each gives its text in pieces, so a large file needs little memory."""
