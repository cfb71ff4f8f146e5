"""The reports: each is one HTML file that opens offline."""

from gridsim.reporting.html.pages import result_page, study_page

__all__ = ["result_page", "study_page"]
