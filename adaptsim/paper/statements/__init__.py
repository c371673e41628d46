"""The paper's statements with their tests, a topic to a file."""
