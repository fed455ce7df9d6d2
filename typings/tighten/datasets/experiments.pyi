from datasets.experiments import *
