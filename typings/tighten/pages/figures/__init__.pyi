from pages.figures import *
