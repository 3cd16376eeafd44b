"""The reader of the native language."""

from unbraid.syntax.braid.specification import parse_term, read_braid

__all__ = ["parse_term", "read_braid"]
