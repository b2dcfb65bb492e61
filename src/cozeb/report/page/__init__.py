"""The HTML report: one file, built from stored results alone, that opens offline."""

from cozeb.report.page.document import render_page, render_summary

__all__ = ["render_page", "render_summary"]
