from pages.figures.cardinality import *
