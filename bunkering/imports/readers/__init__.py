"""One module for each format. A reader turns rows into drafts and stores nothing."""
