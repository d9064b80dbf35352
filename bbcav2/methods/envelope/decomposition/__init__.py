"""Dual decomposition of a problem with several scenarios. It may use every other folder of `envelope`."""
