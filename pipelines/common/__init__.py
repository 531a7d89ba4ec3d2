"""What several steps use: geometry, vector files, CVaR and TensorFlow."""
