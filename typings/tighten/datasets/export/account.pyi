from datasets.export.account import *
