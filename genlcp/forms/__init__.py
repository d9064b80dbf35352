"""One reader and one writer for each form of model. Every reader gives a Document."""
