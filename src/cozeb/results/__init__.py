"""What a command found as typed records, the verdict on it, and the files that store it."""
