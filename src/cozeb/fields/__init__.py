"""What a study's sections and the parts' settings are both made of."""
