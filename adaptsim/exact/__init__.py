"""Answers without sampling: the Fokker-Planck equation, closed forms, the discrete receptor."""
