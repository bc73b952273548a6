"""Pictures of results and of the paper's constructions."""
