from datasets.analysis import *
