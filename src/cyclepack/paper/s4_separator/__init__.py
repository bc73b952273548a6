"""Section 4: the weighted cycle separator."""
