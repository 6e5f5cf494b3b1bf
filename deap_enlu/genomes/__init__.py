"""The genes and attributes of individuals: how to compare, describe, copy and pickle them."""
