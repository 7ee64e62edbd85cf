"""The runs of the fit, and the ranking that is made of them."""
