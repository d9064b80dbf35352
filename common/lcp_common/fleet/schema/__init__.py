"""What a fleet model may say. It uses nothing else of `fleet`."""
