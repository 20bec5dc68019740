"""The IMO's data collection system: MARPOL Annex VI, regulation 27."""
