"""Small pieces of any page: a chart, a download, text and a progress bar."""
