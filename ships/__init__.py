"""Ships, their equipment, and where they have been."""
