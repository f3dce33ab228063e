"""What must survive a restart: where it is kept, and which copy a start trusts."""
