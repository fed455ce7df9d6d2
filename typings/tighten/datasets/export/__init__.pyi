from datasets.export import *
