from datasets.cleaning import *
