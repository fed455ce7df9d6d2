from datasets.dataset import *
