from core.studies.dependence import *
