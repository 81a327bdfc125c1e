"""Whether two tables of simulation results agree, within their Monte Carlo errors."""
