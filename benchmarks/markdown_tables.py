"""Tables for the validation page."""

from tabulate import tabulate


def markdown(rows: list[list[object]], names: list[str]) -> str:
    cells = [["" if cell is None else str(cell).replace("|", "\\|") for cell in row] for row in rows]
    return tabulate(cells, names, "github", disable_numparse=True)
