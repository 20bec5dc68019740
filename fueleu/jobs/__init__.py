"""Background work that survives a lost message or a killed worker.

A job is a row in the database, and a Celery message only tells a worker to look at it. `queue`
adds jobs, `runner` runs one, and `caretaker` sends the message again when a job is overdue.
"""
