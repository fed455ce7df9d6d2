from datasets.annotations import *
