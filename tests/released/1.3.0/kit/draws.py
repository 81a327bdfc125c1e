def normal(rng, n):
    return rng.normal(size=n)
