"""Writes the benchmarks' tables into their page.

A table's place is the line `<!-- benchmark NAME -->`. The table and the caption that follow it are
replaced, and nothing else is.
"""

import os
import platform
import re
from collections.abc import Iterable
from pathlib import Path

# Cells by the name of their column.
Row = dict[str, str]

# So many fit a page of the class `article`, below a caption of four lines.
ROWS_ON_A_PAGE = 48

MARKER = re.compile(r"^<!-- benchmark (\S+) -->$", re.MULTILINE)
WRITTEN = re.compile(r"\n\n(\|.*\n)+\n\*Measured .*\*$", re.MULTILINE)


def markers(page: str) -> list[str]:
    return MARKER.findall(page)


def markdown(rows: list[Row]) -> str:
    """A row may lack a column. Columns of numbers are aligned to the right."""
    columns = list(dict.fromkeys(column for row in rows for column in row))
    numeric = (all(re.fullmatch(r"[\d.,*]*", row.get(c, "")) for row in rows) for c in columns)
    rule = ["---:" if numbers else "---" for numbers in numeric]
    lines = [columns, rule, *([row.get(column, "") for column in columns] for row in rows)]
    escaped = ([" ".join(cell.split()).replace("|", r"\|") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in escaped)


def latex(rows: list[Row], caption: str, label: str) -> str:
    """It needs booktabs. Cells need no escape, and one between ** is bold."""

    def line(cells: Iterable[str]) -> str:
        bold = (rf"\textbf{{{cell.strip('*')}}}" if "*" in cell else cell for cell in cells)
        return " & ".join(bold) + r" \\"

    columns, lines = list(dict.fromkeys(column for row in rows for column in row)), []
    for first in range(0, len(rows), ROWS_ON_A_PAGE):
        title = rf"\caption{{{caption}}}\label{{tab:{label}}}"
        lines += [r"\begin{table*}", r"\centering\footnotesize"]
        lines += [(r"\caption{The table before, continued.}" if first else title) + r"\smallskip"]
        lines += [rf"\begin{{tabular}}{{l{'r' * (len(columns) - 1)}}}", r"\toprule"]
        lines += [line(columns), r"\midrule"]
        lines += [line(row.get(c, "") for c in columns) for row in rows[first:][:ROWS_ON_A_PAGE]]
        lines += [r"\bottomrule", r"\end{tabular}", r"\end{table*}"]
    return "\n".join([*lines, ""])


def with_table(page: str, name: str, rows: list[Row], setting: str) -> str:
    """`page` with the table of the benchmark `name`. `setting` says what it was measured on."""
    places = [found.end() for found in MARKER.finditer(page) if found[1] == name]
    if len(places) != 1:
        raise ValueError(f"the line <!-- benchmark {name} --> stands {len(places)} times, not once")
    if not rows:
        raise ValueError(f"{name} measured nothing")
    old = WRITTEN.match(page, places[0])
    before, after = page[: places[0]], page[old.end() if old else places[0] :]
    if not old and after.lstrip().startswith("|"):
        raise ValueError(f"the table of {name} has lost its caption: delete the table")
    caption = f"*Measured by `scripts/benchmark {name}` {setting}.*"
    return f"{before}\n\n{markdown(rows)}\n\n{caption}{after}"


def machine() -> str:
    def field(file: str, pattern: str, otherwise: str) -> str:
        text = Path(file).read_text() if Path(file).exists() else ""
        found = re.search(pattern, text, re.MULTILINE)
        return found[1] if found else otherwise

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    processor = field("/proc/cpuinfo", r"^model name\s*: (.+)", platform.machine())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    system = field("/etc/os-release", r'^PRETTY_NAME="(.+)"', platform.platform())
    return f"{cores} cores of {processor} with {memory:.0f} GiB, under {system}"
