"""What Simulate shows of each model. `standard.py` serves any; the rest add a model's own views."""
