from pages.widgets.data_reading import *
