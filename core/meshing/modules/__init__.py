"""The small models that buildings are fitted with, such as windows, balconies and chimney pots."""
