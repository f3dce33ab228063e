"""The acceptance suite: the real service against the virtual plant, over real sockets."""
