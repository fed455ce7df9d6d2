from datasets.evidence import *
