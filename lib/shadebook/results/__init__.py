"""Result files: reading other people's, and writing ours as the competitions ask."""
