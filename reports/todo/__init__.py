"""What a fleet must do, and by when: the list on the home page, in the API and in the weekly mail.

A source reads the `Fleet` and yields a `Task` for each thing to do. `listing` holds the sources,
and groups like tasks into lines. Nothing is stored, so a line goes as soon as its work is done.
"""
