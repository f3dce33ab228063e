"""What the service and the tools both use. It imports nothing else of `edge`."""
