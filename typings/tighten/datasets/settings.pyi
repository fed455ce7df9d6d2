from datasets.settings import *
