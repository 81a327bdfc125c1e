"""How verifying accounts for the files that it did not check."""

from mroc.supplement.ledger import Ledger


def test_another_run_in_the_folder_is_named_once(tmp_path):
    for name in "run.json", "more/run.json", "more/tables/a.csv", "more.txt", "superseded/run.json":
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    assert list(Ledger(tmp_path).accounts())[2:] == [
        "Not checked (nothing tells what they should hold): 2 files, namely more.txt, run.json.",
        "Not checked (another run: verify its folder): 2 files, namely more/.",
        "Not checked (bookkeeping): 1 file, namely superseded/.",
    ]
