"""The spin chain itself: its operators and Bethe vectors. No proof of a count rests on these."""
