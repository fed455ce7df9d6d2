from pages.widgets.sidebar import *
