from datasets.bundled import *
