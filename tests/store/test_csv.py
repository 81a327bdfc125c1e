import numpy as np
import pandas as pd

from mroc.store.csv import read_csv, write_csv


def test_numbers_and_names_come_back_exactly(tmp_path):
    """Figures find their rows by comparing grid values for equality."""
    values = np.random.default_rng(1).normal(size=4000) * np.logspace(-9, 9, 4000)
    table = pd.DataFrame({"study": ["NA", "2024", "=1+1", "-x"] * 1000, "a": values})
    write_csv(table, tmp_path / "t.csv")
    assert "\n'=1+1," in (tmp_path / "t.csv").read_text()
    pd.testing.assert_frame_equal(read_csv(tmp_path / "t.csv"), table, check_exact=True)
