from datasets.preparation import *
