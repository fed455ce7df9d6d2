from pages.figures.experiments import *
