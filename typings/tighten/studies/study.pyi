from core.studies.study import *
