"""The steps of Regulation (EU) 2024/2027, Articles 12 to 24, in the order of the work."""

from reports.verification.steps import Step

STEPS: tuple[Step, ...] = ()
