from core.cardinality import *
