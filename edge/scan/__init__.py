"""The scan loop of the running service, with its orders, jobs and saved state."""
