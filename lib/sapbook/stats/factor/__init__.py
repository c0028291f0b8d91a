"""One-factor measurement models: calibration, item banking, scores and fit."""
