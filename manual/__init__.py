"""What generates parts of the manual. It is for maintainers, and is not in the wheel."""
