"""Score trajectories on a recording, against what its aircraft went on to do."""
