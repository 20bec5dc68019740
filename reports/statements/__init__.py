"""Statements: what they carry, how they are rendered, and how anyone checks one."""
