"""The lab's traces, which are plots against time, and the plot of the gains that are read off them."""
