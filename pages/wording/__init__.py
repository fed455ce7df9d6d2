"""An analysis in sentences, which the pages, the report and the command share."""
