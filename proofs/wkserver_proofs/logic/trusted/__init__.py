"""All the code that a proof must trust. A fault anywhere else can only make a proof fail."""
