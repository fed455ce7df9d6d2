"""What every page has: the frame, the sidebar, the headline and the export menu."""
