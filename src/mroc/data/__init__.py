"""What users write and bring: formulas, text files and tables."""
