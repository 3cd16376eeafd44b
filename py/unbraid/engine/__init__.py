"""The way into SWI-Prolog: the only code that imports pyswip."""
