"""People, companies, verifiers and the audit trail."""
