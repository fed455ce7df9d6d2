from pages.figures.style import *
