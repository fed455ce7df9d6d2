from datasets.readers import *
