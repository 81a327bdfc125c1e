# yaml-language-server: $schema=config.schema.json
# Your test, against all the others. Where `mroc run benchmark` has run, only yours is computed.
extends: benchmark
name: benchmark # so that it joins those results
custom_tests:
  t_test: enter_benchmark.py
