"""Falk and Soland's branch and bound: chords under the concave terms, on ever smaller boxes."""
