"""The HTML report."""

from collections.abc import Mapping
from html import escape
from typing import Any


def render_summary(data: Mapping[str, Any]) -> str:
    return f"<h1>{escape(data['name'])}</h1>"


def render_page(data: Mapping[str, Any], files: Mapping[str, bytes]) -> str:
    return render_summary(data)
