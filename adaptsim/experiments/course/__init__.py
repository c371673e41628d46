"""`time_course`: the response to a stimulus that changes."""
