"""From processes to constrained strands."""
