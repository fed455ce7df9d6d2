from datasets.findings import *
