"""The closed forms and linear theory, and where each of them holds."""
