"""The steps that turn a user's model into a load model. `source.py` puts them in order."""
