"""The cases of `what_if`: running each as a study of its own, and trying each one's plans in the others."""
