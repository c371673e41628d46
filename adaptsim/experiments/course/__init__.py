"""`time_course`: the response to a stimulus that changes. Start with time_course.py."""
