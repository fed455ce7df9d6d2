from datasets.export.saved import *
