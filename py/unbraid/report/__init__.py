"""Text, JSON, charts and HTML, all made from one result type."""
