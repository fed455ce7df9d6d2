from pages.widgets.evidence_reliability import *
