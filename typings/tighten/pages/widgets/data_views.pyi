from pages.widgets.data_views import *
