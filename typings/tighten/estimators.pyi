from core.estimators import *
