from pages.widgets.data_preparation import *
