from pages.widgets.evidence_meaning import *
