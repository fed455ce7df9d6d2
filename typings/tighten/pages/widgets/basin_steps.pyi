from pages.widgets.basin_steps import *
