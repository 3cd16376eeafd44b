"""The sections of the figures. Each module measures one thing and words its table."""
