"""The appendix: degree deletion, and cycles of one length."""
