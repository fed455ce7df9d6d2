from datasets.yahoo import *
