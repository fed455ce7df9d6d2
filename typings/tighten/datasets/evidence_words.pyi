from datasets.evidence_words import *
