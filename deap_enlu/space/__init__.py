"""The variables and goals of a `Problem`. The search and the results both go by them."""
