from datasets.export.spreadsheets import *
