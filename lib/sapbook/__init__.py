"""From a clinical trial's data lock to the report that its Statistical Analysis Plan promises."""

__version__ = "0.1.0"
