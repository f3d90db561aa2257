"""What only one app or device does."""
