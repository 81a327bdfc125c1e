# yaml-language-server: $schema=config.schema.json
# Two standard errors of the calibration slope, when subjects come in clusters of ten.
iterations: 1000
tests: []
custom_estimates: {wald: standard_errors.py, sandwich: standard_errors.py}
estimates: {wald: 1, sandwich: 1} # the true slope
compare_estimates: [wald, sandwich]
studies:
  slope:
    generator: standard_errors.py
    grid: {correlation: [0, 0.2, 0.5], n: 500}
    figure_names: {zip: zip_plot}
