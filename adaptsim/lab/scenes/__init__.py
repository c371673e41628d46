"""The experiments that the lab can show live: each says what it runs, measures and draws."""
