"""The UK ETS for an operator: its total, fuel claims, deadlines, annual report and upload files."""
