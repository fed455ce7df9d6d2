from datasets.readers.interface import *
