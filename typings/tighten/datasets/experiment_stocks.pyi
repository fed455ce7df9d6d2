from datasets.experiment_stocks import *
