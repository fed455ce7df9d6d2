from pages.widgets.evidence_suggestion import *
