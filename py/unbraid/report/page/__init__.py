"""The parts of the HTML page, with its style sheet and script."""
