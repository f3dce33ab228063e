"""What an integrator or an engineer runs by hand. The service imports none of it."""
