from scipy.special import expit


def risks(rng, n, centre):
    return expit(rng.normal(centre, 1, n))
