from helper import SHARE


def helped(sample, rng):
    return SHARE * rng.random()
