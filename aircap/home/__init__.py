"""A home folder: where its files are, and what its aircap.toml and corrections.toml say."""
