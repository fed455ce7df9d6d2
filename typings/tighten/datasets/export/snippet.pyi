from datasets.export.snippet import *
