"""Kill the worker, server, Redis and PostgreSQL at random under traffic, and check that nothing is lost."""
