"""What makes a lesson homework.

For the student:    the `record` holds the `work` on each lesson, which `progress` keeps on the disk.
                    `score` says which answers count, and `summary` how a lesson went.
For the lecturer:   `students_copy` takes the answers out of a lesson. The folder lab/marking does the rest.
"""
