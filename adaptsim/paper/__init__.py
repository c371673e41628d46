"""The figures and claims of Kharbanda and Sabass, computed from the model, and their fits.

"The paper" is theirs: arXiv:2401.11341, on how the receptors of a bacterium adapt. docs/model.md explains the
model and its symbols, and docs/figures.md lists the figures and the claims.
"""
