"""Step tests on a reactor, a model fitted to them, and gains for both DO loops."""
