"""The tables of an HTML page. The FAA's reports are these, often named .xls."""

from lxml import etree, html

from aircap.home.decoding import text_of
from aircap.traffic.reading.formats.grid import Grid

MAX_SPAN = 200


def html_tables(data: bytes, encoding: str | None) -> list[Grid]:
    """The innermost tables, each captioned with the text before it."""
    in_utf8 = text_of(data, encoding).content.encode()
    page = html.document_fromstring(in_utf8, html.HTMLParser(encoding="utf-8", huge_tree=True))
    etree.strip_elements(page, "script", "style", with_tail=False)
    return [
        Grid("HTML", _rows(table), " ".join(table.xpath("preceding::text()[position() < 200]")))
        for table in page.xpath("//table[not(.//table)]")
    ]


def _rows(table: html.HtmlElement) -> list[list[str]]:
    """A cell that spans rows is repeated down them; one that spans columns leaves the others empty."""
    rows: list[list[str]] = []
    hanging: dict[tuple[int, int], str] = {}
    for index, element in enumerate(table.iter("tr")):
        row: list[str] = []
        for cell in (*element.iterchildren("td", "th"), None):
            while (index, len(row)) in hanging:
                row.append(hanging.pop((index, len(row))))
            if cell is not None:
                for text in [" ".join(" ".join(cell.itertext()).split())] + [""] * (_span(cell, "colspan") - 1):
                    hanging |= {(index + down, len(row)): text for down in range(1, _span(cell, "rowspan"))}
                    row.append(text)
        rows.append(row)
    return rows


def _span(cell: html.HtmlElement, name: str) -> int:
    value = cell.get(name, "1").strip()
    return min(int(value[:6]), MAX_SPAN) if value.isdecimal() else 1
