"""The parts of `benches/run.py`: a module for each section, and what they share."""
