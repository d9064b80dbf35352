"""What every method is given, keeps and gives back. It may use every folder but `methods`."""
