"""One interface over every form of covariance, and the survey of its strongest entries."""
