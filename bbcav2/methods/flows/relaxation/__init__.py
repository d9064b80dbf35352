"""The LP of the flows, the views of it that the plug-ins share, and the state of one search."""
