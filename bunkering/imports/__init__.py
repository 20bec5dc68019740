"""Files in, records out: sheets -> tables -> one reader a format -> drafts -> one writer."""
