from datasets.tables import *
