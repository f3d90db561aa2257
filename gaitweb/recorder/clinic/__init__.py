"""The recorder on the clinic's own phone, where signed-in staff say whose walk it is."""
