from datasets.expression import *
