"""Tables in the terminal."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


def print_table(table: "pd.DataFrame", title: str, number_format: str = ".2f") -> None:
    from olg_support.table_text import titled_table

    print(titled_table(table, title, number_format), end="\n\n")
