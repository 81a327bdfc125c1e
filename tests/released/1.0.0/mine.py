def mine(sample, rng):
    if sample.events % 5 == 0:
        raise RuntimeError("a multiple of five")
    return rng.random()
