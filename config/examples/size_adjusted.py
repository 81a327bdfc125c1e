import mroc

rows = mroc.read_run("results/own_test").simulations("shift")
pvalues = rows.filter(like="_pvalue")
cut_offs = pvalues[rows.a == 0].quantile(0.05)  # each test then rejects 5% of calibrated samples
print((pvalues <= cut_offs).groupby(rows.a).mean())
