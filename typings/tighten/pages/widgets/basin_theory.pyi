from pages.widgets.basin_theory import *
