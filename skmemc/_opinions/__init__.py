"""The default model: opinions of every node, and their blend."""
