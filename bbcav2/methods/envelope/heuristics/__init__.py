"""Finding good plans early; nothing here bears on the proof. It may use `tree`."""
