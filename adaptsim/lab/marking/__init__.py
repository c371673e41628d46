"""Marking a class: from the files that students hand in to a sheet of grades. `mark` does it all.

The files:     `finding` lists them, `reading` takes the rows of a record, and `spoilt` undoes a spreadsheet.
Whose, what:   `folders` and `students` say whose record it is, `work` and `matching` which rows are meant.
The marks:     `given` rebuilds the answers, and `judging` judges them, with `quantities` and `true_values`.
The grades:    `sheet` sets the marks out. results/grades.py prints them.
"""
