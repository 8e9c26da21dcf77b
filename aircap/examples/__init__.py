"""What `aircap init` and `aircap demo` put in a home."""
