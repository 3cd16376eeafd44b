"""A symbolic analyser for cryptographic protocols with choice."""
