from datasets.readers.limits import *
