"""What is simulated: parameters, forces, coupling graphs and stimuli."""
