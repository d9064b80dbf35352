"""Independent judges. They share no code with the product."""
