# The project's own rules for `djlint templates`. The settings are in pyproject.toml.
- rule:
    name: F001
    message: Line is longer than 120 characters. Break it where there is a space already.
    python_module: tests.support.long_lines
- rule:
    name: F002
    message: Keep a textarea's content on one line, because indentation would become part of it.
    flags: re.IGNORECASE
    # djLint drops a match inside a textarea, so this matches the line break after it.
    patterns:
      - (?<=<textarea\b[^>]*>[^<]*\n[^<]*</textarea>.*)\n
