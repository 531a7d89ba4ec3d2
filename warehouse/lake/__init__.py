"""The lake: each job's result as files, found again by the fingerprint of its inputs."""
