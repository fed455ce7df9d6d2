from pages.widgets.selection_views import *
