"""The tables of docs/reference/format.md, written from the schema."""

from bench.pages import with_block

from xlopt.forms.layout import default_of
from xlopt.tables.text import as_text
from xlopt.workbook.schema import RANGES, SETTING_COLUMNS


def updated(page: str) -> str:
    lines = []
    for table in RANGES.values():
        lines += ["", f"### {table.name}{' (required)' * table.required}", "", table.help, ""]
        if table.name == "Settings":
            lines += [
                "Its columns are **Setting** and **Value**.",
                "",
                "| Setting | Default | Meaning |",
                "|---|---|---|",
            ]
            for setting in SETTING_COLUMNS.values():
                lines.append(f"| {setting.name} | {as_text(default_of(setting)) or 'none'} | {setting.help} |")
        else:
            lines += ["| Column | Meaning |", "|---|---|"]
            lines += [f"| {f'**{c.name}**' if c.required else c.name} | {c.help} |" for c in table.columns]
    return with_block(page, "build_templates", "\n".join(lines))
