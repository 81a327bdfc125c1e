def draw(rng, n):
    return rng.normal(-0.5, 1, n)
