from pages.widgets.basin_controls import *
