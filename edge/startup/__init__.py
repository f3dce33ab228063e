"""Starts the service and the parts around its scan, and keeps them running."""
