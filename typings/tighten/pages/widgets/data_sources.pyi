from pages.widgets.data_sources import *
