"""What a section's notebook uses: its data and parameters, and a page to record and show on."""

from sapbook.notebook.opening import open_section
from sapbook.notebook.page import Page

__all__ = ["Page", "open_section"]
