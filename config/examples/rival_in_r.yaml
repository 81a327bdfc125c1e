# yaml-language-server: $schema=config.schema.json
# A test in R, against all the others. Where `mroc run benchmark` has run, only it is computed.
extends: benchmark
name: benchmark # so that it joins those results
custom_tests:
  parabola: rival_in_r.R
