"""A second factor that a company or a verifier requires."""
