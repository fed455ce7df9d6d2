from core.studies.accuracy import *
