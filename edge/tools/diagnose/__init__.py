"""`dualdo diagnose`: the single-signal checks, on a file of logged readings."""
