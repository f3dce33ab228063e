"""Commands for commissioning real equipment. docs/commissioning.md gives their order."""
