from datasets.workspace import *
