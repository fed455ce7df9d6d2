from datasets.returns import *
