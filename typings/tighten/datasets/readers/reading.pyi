from datasets.readers.reading import *
