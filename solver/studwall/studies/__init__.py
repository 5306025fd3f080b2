"""What users do. Each command has a package here, with its computation, its report and its folder of results."""
