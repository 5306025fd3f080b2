"""`studwall run`: one prediction with its files, and its sensitivity to the inputs."""
