from datasets.enrichment import *
