from scipy import stats


def t_test(sample, rng):
    """Is the mean of outcome less risk 0? Put your own test here."""
    return stats.ttest_1samp(sample.outcome - sample.risk, 0)
