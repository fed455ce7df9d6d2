from pages.figures.data import *
