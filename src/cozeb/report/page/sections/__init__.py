"""One module for each section of the page. Each yields nothing where it does not apply."""
