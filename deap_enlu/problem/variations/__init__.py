"""The ways in which a `Problem`'s search makes the codes of an offspring."""
