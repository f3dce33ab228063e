"""What dualdo would have commanded in shadow, beside what the plant did."""
