"""djLint's rule F001. It is not a pattern, because patterns skip comments and template tags."""

from typing import Any

LONGEST_LINE = 120


def run(rule: dict[str, Any], html: str, **_: Any) -> list[dict[str, str]]:
    return [
        {
            "code": rule["name"],
            "line": f"{number}:{LONGEST_LINE}",
            "match": line[LONGEST_LINE:],
            "message": rule["message"],
        }
        for number, line in enumerate(html.split("\n"), start=1)
        if len(line) > LONGEST_LINE
    ]
