"""Downloading a region and period from the providers, into the workspace."""
