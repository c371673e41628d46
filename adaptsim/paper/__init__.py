"""The figures and claims of Kharbanda and Sabass, computed from the model, and their fits."""
