"""What every reader shares: files, hints, limits and the meaning of headings."""
