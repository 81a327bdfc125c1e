"""The columns of the summary tables. A scenario's values stand among them."""

from collections.abc import Collection

_COUNTS = ["mcse", "iterations", "undefined"]
COLUMNS = {  # of each table: those before the scenario's values, and those after
    "power": (["test"], ["alpha", "power", *_COUNTS, "adjusted_power", "adjusted_mcse"]),
    "paired": (["rival"], ["alpha", "power_difference", *_COUNTS]),
    "paired_models": (["method"], ["rival", "summary", "alpha", "difference", *_COUNTS]),
    "estimates": ([], ["estimate", "summary", "value", *_COUNTS, "note"]),
    "paired_estimates": ([], ["estimate", "rival", "summary", "value", *_COUNTS, "note"]),
    "failures": (
        ["test"],
        ["undefined", "iterations", "first_error", "replay_command", "warnings", "first_warning"],
    ),
}
SAMPLE_SIZE_COLUMNS = ["target_power", "required_n", "required_n_mcse", "reached"]
_OF_POPULATIONS = ["fpr", "roc_tpr", "mroc_tpr", "predicted_risk", "true_risk", "sample_auc"]
_OF_POPULATIONS += ["sample_auc_se", "sample_mauc", "sample_b", "population_b", "population_b_mcse"]

# Configs had used these names before they were columns. Ours then gets an underscore after it.
YIELDING = {"warnings", "first_warning", "note"}


def columns_of(*tables: str) -> set[str]:
    return {column for table in tables for part in COLUMNS[table] for column in part} - YIELDING


ADJUSTED = {"adjusted_power", "adjusted_mcse"}
RESERVED = {"study", "iteration", *SAMPLE_SIZE_COLUMNS, *_OF_POPULATIONS}
RESERVED |= columns_of("power", "paired", "failures") - ADJUSTED


def our_name(column: str, values: Collection[str]) -> str:
    return f"{column}_" if column in YIELDING and column in values else column
