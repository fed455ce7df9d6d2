from datasets.experiment_genes import *
