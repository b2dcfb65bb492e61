"""Result files, terminal tables and the HTML page."""
