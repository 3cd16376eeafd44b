"""The readers of `.braid` and `.maude` files. Both yield a `Protocol`."""
