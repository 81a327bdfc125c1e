"""What the key `case_study` adds to a run."""

CASE_STUDY_TABLES = [
    f"tables/{x}" for x in ("table_1.csv", "table_2.csv", "case_study.csv", "case_study.json")
]
