"""The toy protocol: a line of text for each request, and one for each reply."""
