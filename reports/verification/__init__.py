"""What the verifier needs to judge a submission."""
