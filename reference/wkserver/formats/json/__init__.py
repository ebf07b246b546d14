"""The JSON formats: `documents` defines them, and `files` reads and writes them."""
